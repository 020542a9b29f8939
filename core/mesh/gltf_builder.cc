#include "core/mesh/gltf_builder.h"

#include <algorithm>
#include <bit>
#include <cstddef>

#include "core/geometry/portable_math.h"

namespace citygen::gltf {
namespace {

static_assert(std::endian::native == std::endian::little, "glTF is little-endian");

// glTF needs 4; tables of 64-bit ids need 8.
constexpr size_t kAlignment = 8;

size_t Padding(size_t size) { return (kAlignment - size % kAlignment) % kAlignment; }

std::string Word(size_t value) {
  return std::string(BytesOf(std::array{static_cast<uint32_t>(value)}));
}

std::string OpenNode(int mesh) { return mesh < 0 ? "{" : Text(R"({"mesh":)", mesh, ","); }

std::string TintMember(Colour tint) {
  if (tint == kWhite) return "";
  const auto share = [&](int channel) { return Decimal{tint[channel] / 255.0, 3}; };
  return Text(R"(,"extras":{"tint":[)", share(0), ",", share(1), ",", share(2), ",", share(3),
              "]}");
}

}  // namespace

std::string VisibilityMembers(const Visibility& visibility) {
  std::string members = visibility.double_sided ? R"(,"doubleSided":true)" : "";
  if (visibility.alpha == Visibility::Alpha::kBlend) members += R"(,"alphaMode":"BLEND")";
  if (visibility.alpha == Visibility::Alpha::kMask) {
    Append(members, R"(,"alphaMode":"MASK","alphaCutoff":)", Decimal{visibility.cutoff / 255.0, 2});
  }
  return members;
}

std::array<float, 4> Rotation(const Instance& instance) {
  const Vec2 half = Direction(instance.yaw / 2.0);
  return {0, static_cast<float>(half.y), 0, static_cast<float>(half.x)};
}

std::string PrototypeReference(const Prototype& prototype) {
  return Text(R"(,"extras":{"prototype":)", JsonString{prototype.chunk_id()}, "}");
}

size_t Builder::AddBytes(std::string_view bytes) {
  static constexpr std::array<char, kAlignment> kZeros{};
  const size_t offset = size_;
  const size_t padding = Padding(bytes.size());
  pieces_.push_back(bytes);
  if (padding > 0) pieces_.emplace_back(kZeros.data(), padding);
  size_ += bytes.size() + padding;
  return offset;
}

int Builder::AddView(std::string_view bytes, std::string_view members) {
  return views.Add(R"({"buffer":0,"byteOffset":)", AddBytes(bytes), R"(,"byteLength":)",
                   bytes.size(), members, "}");
}

int Builder::AddAccessor(int view, size_t offset, size_t count, std::string_view type,
                         const Extent* extent) {
  const int index = accessors_.Add("{", type, R"(,"bufferView":)", view);
  if (offset > 0) accessors_.Extend(R"(,"byteOffset":)", offset);
  accessors_.Extend(R"(,"count":)", count);
  if (extent != nullptr) accessors_.Extend(R"(,"min":)", extent->min, R"(,"max":)", extent->max);
  accessors_.Extend("}");
  return index;
}

Accessors Builder::AddPlain(const MeshPart& part, bool float_colours) {
  Extent extent;
  extent.Add(part);
  const size_t count = part.vertices.size();
  const int view =
      AddView(BytesOf(part.vertices), Text(R"(,"byteStride":)", sizeof(Vertex), kVertexTarget));
  Accessors made;
  made.position = AddAccessor(view, offsetof(Vertex, position), count, kFloat3, &extent);
  if (!part.lines) {
    made.normal = AddAccessor(view, offsetof(Vertex, normal), count, kFloat3);
    made.uv = AddAccessor(view, offsetof(Vertex, uv), count, kFloat2);
  }
  if (!float_colours) {
    made.colour = AddAccessor(view, offsetof(Vertex, colour), count, kColour);
  } else if (std::ranges::count(part.vertices, kWhite, &Vertex::colour) < count) {
    std::string floats;
    floats.reserve(count * 3 * sizeof(float));
    for (const Vertex& vertex : part.vertices) {
      const Colour& c = vertex.colour;
      floats += BytesOf(std::array{c[0] / 255.0F, c[1] / 255.0F, c[2] / 255.0F});
    }
    made.colour = AddAccessor(AddView(Keep(std::move(floats)), kVertexTarget), 0, count, kFloat3);
  }

  const bool narrow = count <= kMostVerticesFor16Bits;
  std::string_view indices = BytesOf(part.indices);
  if (narrow) {
    std::string halves(indices.size() / 2, '\0');
    for (size_t i = 0; i < part.indices.size(); ++i) indices.copy(&halves[2 * i], 2, 4 * i);
    indices = Keep(std::move(halves));
  }
  made.indices = AddAccessor(AddView(indices, kIndexTarget), 0, part.indices.size(),
                             narrow ? kIndex16 : kIndex32);
  return made;
}

std::string Builder::OpenPrimitive(const MeshPart& part, const Accessors& accessors,
                                   std::string_view attributes) {
  const size_t material =
      std::ranges::find(material_names_, part.material) - material_names_.begin();
  if (material == material_names_.size()) {
    material_names_.push_back(part.material);
    visibilities_.push_back(part.visibility);
  }
  std::string json = Text(R"({"attributes":{"POSITION":)", accessors.position);
  if (accessors.normal >= 0) Append(json, R"(,"NORMAL":)", accessors.normal);
  if (accessors.uv >= 0) Append(json, R"(,"TEXCOORD_0":)", accessors.uv);
  if (accessors.colour >= 0) Append(json, R"(,"COLOR_0":)", accessors.colour);
  Append(json, attributes, R"(},"indices":)", accessors.indices, R"(,"material":)", material,
         part.lines ? R"(,"mode":1)" : "");
  return json;
}

void Builder::AddInstanceNodes(int mesh, std::span<const Instance> instances, JsonList& placed) {
  for (const Instance& instance : instances) {
    placed.Add(nodes.Add(OpenNode(mesh), R"("translation":)", instance.position, R"(,"rotation":)",
                         Rotation(instance), R"(,"scale":)",
                         std::array{instance.scale, instance.scale, instance.scale},
                         TintMember(instance.tint), "}"));
  }
}

void Builder::AddInstancedNode(int mesh, std::span<const Instance> instances, JsonList& placed,
                               std::string_view members) {
  UseExtension("EXT_mesh_gpu_instancing", true);
  const size_t count = instances.size();
  std::string bytes;
  bytes.reserve(count * 11 * sizeof(float));
  for (const Instance& instance : instances) bytes += BytesOf(instance.position);
  const size_t rotations = bytes.size();
  for (const Instance& instance : instances) bytes += BytesOf(Rotation(instance));
  const size_t scales = bytes.size();
  for (const Instance& instance : instances) {
    bytes += BytesOf(std::array{instance.scale, instance.scale, instance.scale});
  }
  const size_t tints = bytes.size();
  const bool tinted = std::ranges::any_of(instances, [](auto& one) { return one.tint != kWhite; });
  for (const Instance& instance : instances.first(tinted ? count : 0))
    bytes += BytesOf(instance.tint);
  const int view = AddView(Keep(std::move(bytes)));
  const int first = AddAccessor(view, 0, count, kFloat3);
  AddAccessor(view, rotations, count, kFloat4);
  AddAccessor(view, scales, count, kFloat3);
  const std::string colour =
      tinted ? Text(R"(,"_COLOR_0":)", AddAccessor(view, tints, count, kColour)) : "";
  placed.Add(nodes.Add(
      OpenNode(mesh), R"("extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":)",
      first, R"(,"ROTATION":)", first + 1, R"(,"SCALE":)", first + 2, colour, "}}}", members, "}"));
}

void Builder::UseExtension(std::string_view name, bool required) {
  const std::pair use = {name, required};
  if (std::ranges::find(extensions_, use) == extensions_.end()) extensions_.push_back(use);
}

std::vector<std::string_view> Builder::Finish(std::string_view members) {
  if (materials.size() == 0) {
    for (size_t i = 0; i < material_names_.size(); ++i) {
      materials.Add(R"({"name":)", JsonString{material_names_[i]},
                    R"(,"pbrMetallicRoughness":{"metallicFactor":0)");
      if (const uint8_t opacity = visibilities_[i].opacity; opacity < 255)
        materials.Extend(R"(,"baseColorFactor":[1,1,1,)", Decimal{opacity / 255.0, 3}, "]");
      materials.Extend("}", VisibilityMembers(visibilities_[i]), "}");
    }
  }
  JsonList used;
  JsonList required;
  for (const auto& [name, is_required] : extensions_) {
    used.Add(JsonString{name});
    if (is_required) required.Add(JsonString{name});
  }
  JsonList buffers;
  if (size_ > 0) buffers.Add(R"({"byteLength":)", size_, "}");
  if (decoded_size > 0) {
    buffers.Add(R"({"byteLength":)", decoded_size,
                R"(,"extensions":{"EXT_meshopt_compression":{"fallback":true}}})");
  }
  std::string json =
      Text(R"({"asset":{"version":"2.0","generator":"Citygen"})", used.Member("extensionsUsed"),
           required.Member("extensionsRequired"), R"(,"scene":0,"scenes":[{)",
           roots.size() > 0 ? roots.Member("nodes").substr(1) : "", "}]", nodes.Member("nodes"),
           meshes.Member("meshes"), materials.Member("materials"), accessors_.Member("accessors"),
           views.Member("bufferViews"), buffers.Member("buffers"), members, "}");
  constexpr size_t kFileHeader = 12;
  constexpr size_t kChunkHeader = 8;
  json.append(Padding(kFileHeader + 2 * kChunkHeader + json.size()), ' ');
  const std::string binary_header = size_ > 0 ? Word(size_) + std::string("BIN\0", 4) : "";
  const size_t total = kFileHeader + kChunkHeader + json.size() + binary_header.size() + size_;
  pieces_.insert(pieces_.begin(),
                 {Keep(Text("glTF", Word(2), Word(total), Word(json.size()), "JSON")),
                  Keep(std::move(json)), Keep(binary_header)});
  return std::move(pieces_);
}

void Join(std::span<const std::string_view> pieces, std::string& file) {
  size_t size = 0;
  for (const std::string_view piece : pieces) size += piece.size();
  file.clear();
  file.reserve(size);
  for (const std::string_view piece : pieces) file += piece;
}

}  // namespace citygen::gltf
