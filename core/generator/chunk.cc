#include "core/generator/chunk.h"

#include "absl/strings/str_cat.h"
#include "core/geometry/key.h"
#include "core/mesh/glb.h"

namespace citygen {
namespace {

Key ContentKey(const Mesh& mesh) {
  Key key = Key().With(mesh.origin.xy()).With(mesh.origin.z).WithArray(mesh.buildings);
  for (const MeshPart& part : mesh.parts) {
    key = key.WithBytes(part.material).WithArray(part.vertices).WithArray(part.indices);
  }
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

void SetBounds(const Mesh& mesh, v1::ChunkInfo& info) {
  constexpr float kFar = std::numeric_limits<float>::max();
  std::array low = {kFar, kFar, kFar};
  std::array high = {-kFar, -kFar, -kFar};
  const auto add = [&](const std::array<float, 3>& p) {
    low = {std::min(low[0], p[0]), std::min(low[1], p[1]), std::min(low[2], p[2])};
    high = {std::max(high[0], p[0]), std::max(high[1], p[1]), std::max(high[2], p[2])};
  };
  for (const MeshPart& part : mesh.parts) {
    for (const Vertex& vertex : part.vertices) add(vertex.position);
  }
  for (const InstanceSet& set : mesh.instance_sets) {
    for (const auto& [p, yaw, scale] : set.instances) {
      const float radius = set.prototype->radius * scale;
      add({p[0] - radius, p[1] - scale, p[2] - radius});
      add({p[0] + radius, p[1] + set.prototype->height * scale, p[2] + radius});
    }
  }
  SetPoint(mesh.origin + Vec3{low[0], -high[2], low[1]}, *info.mutable_min());
  SetPoint(mesh.origin + Vec3{high[0], -low[2], high[1]}, *info.mutable_max());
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

Chunk::Chunk(v1::ChunkInfo info, Mesh mesh, uint64_t group)
    : info_(std::move(info)), mesh_(std::move(mesh)) {
  info_.set_id(IdOf(info_, group));
  info_.set_hash(ContentKey(mesh_).value());
  SetPoint(mesh_.origin, *info_.mutable_origin());
  SetBounds(mesh_, info_);
}

uint64_t Chunk::triangles() const {
  const auto count = [](const std::vector<MeshPart>& parts) {
    uint64_t sum = 0;
    for (const MeshPart& part : parts) sum += part.lines ? 0 : part.indices.size() / 3;
    return sum;
  };
  uint64_t sum = count(mesh_.parts);
  for (const InstanceSet& set : mesh_.instance_sets) {
    sum += count(set.prototype->parts) * set.instances.size();
  }
  return sum;
}

const std::string& Chunk::Encoded(v1::Encoding encoding) const {
  const bool compact = encoding == v1::ENCODING_COMPACT;
  Encoding& slot = encodings_[compact];
  std::call_once(slot.once, [&] {
    slot.bytes = compact ? EncodeCompact(mesh_) : EncodePlain(mesh_);
    encoded_size_ += slot.bytes.capacity();
  });
  return slot.bytes;
}

size_t Chunk::MemoryUsed() const {
  size_t bytes = sizeof(Chunk) + encoded_size_ + std::span(mesh_.buildings).size_bytes();
  for (const MeshPart& part : mesh_.parts) {
    bytes += std::span(part.vertices).size_bytes() + std::span(part.indices).size_bytes();
  }
  for (const InstanceSet& set : mesh_.instance_sets) bytes += std::span(set.instances).size_bytes();
  return bytes;
}

}  // namespace citygen
