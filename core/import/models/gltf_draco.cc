#include <draco/compression/decode.h>

#include "core/base/status_macros.h"
#include "core/import/models/gltf_source.h"

namespace citygen {
namespace {

constexpr int kUint32Component = 5125;
constexpr int kFloatComponent = 5126;
constexpr int kTrianglesMode = 4;

// Returns its index.
template <typename Number>
absl::StatusOr<size_t> AddDecoded(const std::vector<Number>& numbers, int width,
                                  GltfSource& source) {
  const size_t size = numbers.size() * sizeof(Number);
  RETURN_IF_ERROR(source.Reserve(static_cast<double>(size)));
  nlohmann::json& views = source.json["bufferViews"];
  nlohmann::json& accessors = source.json["accessors"];
  views.push_back(source.AddBuffer({reinterpret_cast<const char*>(numbers.data()), size}));
  accessors.push_back(
      {{"bufferView", views.size() - 1},
       {"componentType", std::is_integral_v<Number> ? kUint32Component : kFloatComponent},
       {"count", numbers.size() / width},
       {"type", width == 1 ? "SCALAR" : "VEC" + std::to_string(width)}});
  return accessors.size() - 1;
}

absl::Status UnpackPrimitive(const nlohmann::json& packed, nlohmann::json& primitive,
                             GltfSource& source) {
  const auto view = packed.at("bufferView").get<size_t>();
  ASSIGN_OR_RETURN(const std::string_view coded, source.Slice(source.json["bufferViews"].at(view)));
  draco::DecoderBuffer buffer;
  buffer.Init(coded.data(), coded.size());
  auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
  if (!decoded.ok()) return DamagedModel("Draco: " + decoded.status().error_msg_string());
  draco::Mesh& mesh = *decoded.value();
  if (mesh.num_faces() > kMostModelTriangles) return TooManyTriangles();

  std::vector<uint32_t> indices;
  for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face) {
    for (const draco::PointIndex& corner : mesh.face(face)) indices.push_back(corner.value());
  }
  ASSIGN_OR_RETURN(primitive["indices"], AddDecoded(indices, 1, source));
  primitive["mode"] = kTrianglesMode;
  for (const auto& named : packed.at("attributes").items()) {
    const int id = mesh.GetAttributeIdByUniqueId(named.value().get<uint32_t>());
    if (id < 0) return DamagedModel("its Draco data lacks an attribute");
    draco::PointAttribute& attribute = *mesh.attribute(id);
    nlohmann::json& accessor = primitive.at("attributes").at(named.key());
    attribute.set_normalized(
        source.json["accessors"].at(accessor.get<size_t>()).value("normalized", false));
    const auto width = static_cast<int8_t>(std::clamp<int>(attribute.num_components(), 1, 4));
    std::vector<float> values(size_t{mesh.num_points()} * width);
    for (draco::PointIndex point(0); point < mesh.num_points(); ++point) {
      if (!attribute.ConvertValue(attribute.mapped_index(point), width,
                                  &values[size_t{point.value()} * width]))
        return DamagedModel("its Draco data lacks a value");
    }
    ASSIGN_OR_RETURN(accessor, AddDecoded(values, width, source));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status UnpackDraco(GltfSource& source) {
  if (!source.json.contains("meshes")) return absl::OkStatus();
  for (nlohmann::json& mesh : source.json["meshes"]) {
    if (!mesh.contains("primitives")) continue;
    for (nlohmann::json& primitive : mesh["primitives"]) {
      const auto place = "/extensions/KHR_draco_mesh_compression"_json_pointer;
      if (!primitive.contains(place)) continue;
      // A file may hold the mesh uncompressed as well, which is the more exact.
      const auto positions = primitive.at("attributes").at("POSITION").get<size_t>();
      if (source.json["accessors"].at(positions).contains("bufferView")) continue;
      RETURN_IF_ERROR(UnpackPrimitive(nlohmann::json(primitive[place]), primitive, source));
    }
  }
  return absl::OkStatus();
}

}  // namespace citygen
