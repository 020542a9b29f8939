#include "core/import/models/gltf_parser.h"

#include <tiny_gltf.h>

#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/import/models/gltf_source.h"

namespace citygen {
namespace {

absl::Status CheckRequired(const nlohmann::json& json) {
  constexpr std::string_view kRead[] = {"EXT_mesh_gpu_instancing", "EXT_meshopt_compression",
                                        "EXT_texture_webp", "KHR_draco_mesh_compression",
                                        "KHR_lights_punctual", "KHR_mesh_quantization",
                                        "KHR_texture_transform",
                                        // Such pictures are left out, with a note.
                                        "EXT_texture_avif", "KHR_texture_basisu"};
  for (const std::string& name : json.value("extensionsRequired", std::vector<std::string>())) {
    if (std::ranges::count(kRead, name) == 0 && !name.starts_with("KHR_materials_")) {
      return absl::InvalidArgumentError("it requires " + Quote(name) + "; export it without that");
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<tinygltf::Image> LoadImage(const nlohmann::json& json, const OpenNamed& open) {
  tinygltf::Image image;
  image.name = json.value("name", "");
  image.bufferView = json.value("bufferView", -1);
  const std::string uri = json.value("uri", "");
  if (uri.empty()) return image;
  if (!uri.starts_with("data:")) image.uri = uri;
  const absl::StatusOr<AssetView> file = OpenUri(uri, open);
  if (!file.ok() && !absl::IsNotFound(file.status())) return file.status();
  if (file.ok()) image.image.assign(file->bytes.begin(), file->bytes.end());
  return image;
}

// The library knows each buffer as a file that is named after its index.
bool CopyBuffer(std::vector<unsigned char>* content, std::string*, const std::string& name,
                void* source) {
  const std::string_view bytes =
      static_cast<GltfSource*>(source)->buffers.at(std::stoul(name)).bytes;
  content->assign(bytes.begin(), bytes.end());
  content->resize(std::max<size_t>(bytes.size(), 1));
  return true;
}

}  // namespace

absl::Status ParseGltf(std::string_view bytes, const OpenNamed& open, tinygltf::Model& gltf) try {
  ASSIGN_OR_RETURN(GltfSource source, GltfSource::Open(bytes, open));
  RETURN_IF_ERROR(CheckRequired(source.json));
  RETURN_IF_ERROR(UnpackMeshopt(source));
  RETURN_IF_ERROR(UnpackDraco(source));
  std::vector<tinygltf::Image> images;
  for (const nlohmann::json& image : source.json["images"]) {
    ASSIGN_OR_RETURN(images.emplace_back(), LoadImage(image, open));
  }
  for (const char* unused : {"images", "animations", "skins", "cameras"}) source.json.erase(unused);
  nlohmann::json& buffers = source.json["buffers"] = nlohmann::json::array();
  for (const AssetView& buffer : source.buffers) {
    buffers.push_back(
        {{"uri", Text(buffers.size())}, {"byteLength", std::max<size_t>(buffer.bytes.size(), 1)}});
  }

  tinygltf::TinyGLTF parser;
  parser.SetFsCallbacks({[](const std::string&, void*) { return true; },
                         [](const std::string& name, void*) { return name; }, CopyBuffer, nullptr,
                         &source});
  const std::string text = source.json.dump();
  std::string error;
  std::string warning;
  if (!parser.LoadASCIIFromString(&gltf, &error, &warning, text.data(), text.size(), ""))
    return DamagedModel(error);
  gltf.images = std::move(images);
  return absl::OkStatus();
} catch (const nlohmann::json::exception& error) {
  const std::string_view reason = error.what();
  return DamagedModel(reason.substr(reason.find(']') + 1));
}

}  // namespace citygen
