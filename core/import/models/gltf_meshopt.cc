#include <meshoptimizer.h>

#include "core/base/status_macros.h"
#include "core/import/models/gltf_source.h"

namespace citygen {
namespace {

// The library asserts what is checked here.
bool DecodeView(const nlohmann::json& view, std::string_view coded, size_t count, size_t stride,
                void* out) {
  const auto* data = reinterpret_cast<const unsigned char*>(coded.data());
  const std::string mode = view.at("mode");
  if (mode != "ATTRIBUTES") {
    if (stride != 2 && stride != 4) return false;
    if (mode == "INDICES")
      return meshopt_decodeIndexSequence(out, count, stride, data, coded.size()) == 0;
    return mode == "TRIANGLES" && count % 3 == 0 &&
           meshopt_decodeIndexBuffer(out, count, stride, data, coded.size()) == 0;
  }
  if (stride == 0 || stride % 4 != 0 || stride > 256 ||
      meshopt_decodeVertexBuffer(out, count, stride, data, coded.size()) != 0) {
    return false;
  }
  const std::string filter = view.value("filter", "NONE");
  if (filter == "OCTAHEDRAL" && stride <= 8) {
    meshopt_decodeFilterOct(out, count, stride);
  } else if (filter == "QUATERNION" && stride == 8) {
    meshopt_decodeFilterQuat(out, count, stride);
  } else if (filter == "EXPONENTIAL") {
    meshopt_decodeFilterExp(out, count, stride);
  } else {
    return filter == "NONE";
  }
  return true;
}

}  // namespace

absl::Status UnpackMeshopt(GltfSource& source) {
  if (!source.json.contains("bufferViews")) return absl::OkStatus();
  for (nlohmann::json& view : source.json["bufferViews"]) {
    const auto place = "/extensions/EXT_meshopt_compression"_json_pointer;
    if (!view.contains(place)) continue;
    const nlohmann::json packed = view[place];
    const auto count = packed.at("count").get<size_t>();
    const auto stride = packed.at("byteStride").get<size_t>();
    ASSIGN_OR_RETURN(const std::string_view coded, source.Slice(packed));
    RETURN_IF_ERROR(source.Reserve(1.0 * count * stride));
    std::string bytes(count * stride, '\0');
    if (!DecodeView(packed, coded, count, stride, bytes.data()))
      return DamagedModel("its meshopt data cannot be decoded");
    view.update(source.AddBuffer(std::move(bytes)));
  }
  return absl::OkStatus();
}

}  // namespace citygen
