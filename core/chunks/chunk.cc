#include "core/chunks/chunk.h"

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "core/geometry/key.h"
#include "core/mesh/glb.h"

namespace citygen {
namespace {

Key WithParts(Key key, std::span<const MeshPart> parts) {
  for (const MeshPart& part : parts) {
    key = key.WithBytes(part.material).WithArray(part.vertices).WithArray(part.indices);
  }
  return key;
}

size_t BytesHeld(const Mesh& mesh) {
  size_t bytes = BytesHeld(mesh.parts) + std::span(mesh.buildings).size_bytes();
  for (const InstanceSet& set : mesh.instance_sets) bytes += std::span(set.instances).size_bytes();
  return bytes;
}

uint64_t TrianglesOf(const Mesh& mesh) {
  const auto count = [](const std::vector<MeshPart>& parts) {
    uint64_t sum = 0;
    for (const MeshPart& part : parts) sum += part.lines ? 0 : part.indices.size() / 3;
    return sum;
  };
  uint64_t sum = count(mesh.parts);
  for (const InstanceSet& set : mesh.instance_sets) {
    sum += count(set.prototype->parts) * set.instances.size();
  }
  return sum;
}

Key ContentKey(const Mesh& mesh) {
  Key key = WithParts(Key().With(mesh.origin.xy()).With(mesh.origin.z).WithArray(mesh.buildings),
                      mesh.parts);
  for (const InstanceSet& set : mesh.instance_sets) {
    key = key.WithBytes(set.prototype->name).WithArray(set.instances);
  }
  return key;
}

void SetPoint(Vec3 from, v1::Point3& to) {
  to.set_x(from.x);
  to.set_y(from.y);
  to.set_z(from.z);
}

void SetBounds(Vec3 origin, std::span<const MeshPart> parts, std::span<const InstanceSet> sets,
               v1::ChunkInfo& info) {
  Extent extent;
  for (const MeshPart& part : parts) extent.Add(part);
  for (const InstanceSet& set : sets) {
    for (const auto& [p, yaw, scale, tint] : set.instances) {
      const float radius = set.prototype->radius * scale;
      extent.Add(std::array{p[0] - radius, p[1] - scale, p[2] - radius});
      extent.Add(std::array{p[0] + radius, p[1] + set.prototype->height * scale, p[2] + radius});
    }
  }
  const auto& [low, high] = extent;
  SetPoint(origin, *info.mutable_origin());
  SetPoint(origin + Vec3{low[0], -high[2], low[1]}, *info.mutable_min());
  SetPoint(origin + Vec3{high[0], -low[2], high[1]}, *info.mutable_max());
}

std::string IdOf(const v1::ChunkInfo& info, uint64_t group) {
  const std::string owner =
      info.owner_kind() == v1::OWNER_KIND_TERRAIN
          ? "terrain"
          : absl::StrCat(info.owner_kind() == v1::OWNER_KIND_CELL ? "cell" : "road",
                         info.owner_id());
  return absl::StrCat(owner, "/", info.tile_x(), ",", info.tile_y(), "/", info.layer(), "/",
                      absl::Hex(group), info.lod() == 0 ? "" : absl::StrCat("/lod", info.lod()));
}

}  // namespace

std::optional<v1::ChunkInfo> ParseChunkId(const std::string& id) {
  const std::vector<absl::string_view> words = absl::StrSplit(id, absl::ByAnyChar("/,"));
  int32_t x = 0;
  int32_t y = 0;
  if (words.size() < 3 || !absl::SimpleAtoi(words[1], &x) || !absl::SimpleAtoi(words[2], &y)) {
    return std::nullopt;
  }
  v1::ChunkInfo info;
  info.set_tile_x(x);
  info.set_tile_y(y);
  info.set_owner_kind(v1::OWNER_KIND_TERRAIN);
  absl::string_view owner = words[0];
  if (owner == "terrain") return info;
  const bool cell = absl::ConsumePrefix(&owner, "cell");
  uint64_t number = 0;
  if (!(cell || absl::ConsumePrefix(&owner, "road")) || !absl::SimpleAtoi(owner, &number)) {
    return std::nullopt;
  }
  info.set_owner_kind(cell ? v1::OWNER_KIND_CELL : v1::OWNER_KIND_ROAD);
  info.set_owner_id(number);
  return info;
}

Chunk::Chunk(v1::ChunkInfo info, Mesh mesh, uint64_t group, std::function<Mesh()> redraw)
    : info_(std::move(info)),
      triangles_(TrianglesOf(mesh)),
      redraw_(std::move(redraw)),
      mesh_(std::move(mesh)),
      mesh_size_(BytesHeld(mesh_)) {
  info_.set_id(IdOf(info_, group));
  info_.set_hash(ContentKey(mesh_).value());
  SetBounds(mesh_.origin, mesh_.parts, mesh_.instance_sets, info_);
  for (const InstanceSet& set : mesh_.instance_sets) {
    if (set.instances.empty()) continue;
    ChunkPtr made = set.prototype->made.Get<Chunk>(*set.prototype);
    const std::string& id = made->info().id();
    if (std::ranges::any_of(prototypes_, [&](auto& known) { return known->info().id() == id; }))
      continue;
    info_.add_prototype_ids(id);
    prototypes_.push_back(std::move(made));
  }
}

// It keeps a copy, since the prototype keeps this chunk.
Chunk::Chunk(const Prototype& prototype) : shape_(std::make_unique<Prototype>(prototype)) {
  info_.set_id(prototype.chunk_id());
  info_.set_hash(WithParts(Key().WithBytes(prototype.name), prototype.parts).value());
  info_.set_owner_kind(v1::OWNER_KIND_PROTOTYPE);
  info_.set_layer(v1::LAYER_PROTOTYPES);
  SetBounds({}, prototype.parts, {}, info_);
}

const Mesh& Chunk::mesh() const {
  if (released_) std::call_once(redrawn_, [this] { mesh_size_ = BytesHeld(mesh_ = redraw_()); });
  return mesh_;
}

void Chunk::ReleaseMesh() {
  if (!redraw_) return;
  released_ = true;
  mesh_ = Mesh();
  mesh_size_ = 0;
}

const std::string& Chunk::Encoded(v1::Encoding encoding) const {
  const bool compact = encoding == v1::ENCODING_COMPACT;
  Encoding& slot = encodings_[compact];
  std::call_once(slot.once, [&] {
    if (shape_) {
      slot.bytes = compact ? EncodeCompactPrototype(*shape_) : EncodePlainPrototype(*shape_);
    } else {
      const auto encode = compact ? EncodeCompact : EncodePlain;
      slot.bytes = released_ ? encode(redraw_()) : encode(mesh_);
    }
    encoded_size_ += slot.bytes.capacity();
  });
  return slot.bytes;
}

size_t Chunk::MemoryUsed() const {
  return sizeof(Chunk) + encoded_size_ + (shape_ ? BytesHeld(shape_->parts) : mesh_size_.load());
}

}  // namespace citygen
