#include "core/import/models/gltf_parser.h"

#include <tiny_gltf.h>

#include <cstring>
#include <nlohmann/json.hpp>

#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace citygen {
namespace {

constexpr int kDeepestJson = 64;
constexpr size_t kGlbHeader = 20;

// The library recurses through extras, and copies a GLB's data for each buffer that asks.
absl::Status CheckAppetite(std::string_view text) {
  using Json = nlohmann::json;
  int deepest = 0;
  const auto measure = [&](int depth, Json::parse_event_t, Json&) {
    deepest = std::max(deepest, depth);
    return depth <= 3;
  };
  const Json json = Json::parse(text, measure, /*allow_exceptions=*/false);
  if (!json.is_object() || deepest > kDeepestJson) return DamagedModel("its JSON cannot be read");
  double bytes = 0;
  for (const Json& buffer : json.value("buffers", Json::array())) {
    const auto length = buffer.find("byteLength");
    if (length != buffer.end() && length->is_number()) bytes += std::abs(length->get<double>());
  }
  return bytes > kMostModelBytes ? TooManyBytes() : absl::OkStatus();
}

struct Files {
  const OpenNamed& open;
  std::string missing;
};

bool ReadWhole(std::vector<unsigned char>* content, std::string*, const std::string& name,
               void* context) {
  Files& files = *static_cast<Files*>(context);
  const absl::StatusOr<AssetView> file = files.open(name);
  if (!file.ok()) {
    files.missing = name;
    return false;
  }
  content->assign(file->bytes.begin(), file->bytes.end());
  return true;
}

// For a picture in a buffer, the library has not checked that the bytes are there.
bool KeepEncoded(tinygltf::Image* image, int, std::string*, std::string*, int, int,
                 const unsigned char* bytes, int size, void*) {
  if (image->bufferView < 0) image->image.assign(bytes, bytes + size);
  return true;
}

}  // namespace

absl::Status ParseGltf(std::string_view bytes, const OpenNamed& open, tinygltf::Model& gltf) {
  const bool binary = bytes.starts_with("glTF");
  std::string text;
  if (binary) {
    std::array<uint32_t, kGlbHeader / 4> header{};
    bytes.copy(reinterpret_cast<char*>(header.data()), kGlbHeader);
    if (bytes.size() < std::max<size_t>(kGlbHeader, header[2])) return DamagedModel("");
    text = bytes.substr(kGlbHeader, header[3]);
  } else {
    text = DecodeText(bytes);
  }
  RETURN_IF_ERROR(CheckAppetite(text));

  Files files = {open};
  tinygltf::TinyGLTF parser;
  parser.SetFsCallbacks({[](const std::string&, void*) { return true; },
                         [](const std::string& name, void*) { return name; }, ReadWhole, nullptr,
                         &files});
  parser.SetImageLoader(KeepEncoded, nullptr);
  std::string error;
  std::string warning;
  // It lets the binary chunk claim a few bytes more than the file has.
  std::vector<unsigned char> padded(bytes.begin(), bytes.end());
  padded.resize(bytes.size() + 16);
  const bool parsed =
      binary ? parser.LoadBinaryFromMemory(&gltf, &error, &warning, padded.data(), bytes.size())
             : parser.LoadASCIIFromString(&gltf, &error, &warning, text.data(), text.size(), "");
  if (parsed) return absl::OkStatus();
  if (!files.missing.empty() && error.find("ile read error") != std::string::npos) {
    return absl::InvalidArgumentError("it needs " + Quote(files.missing) +
                                      ", which is not with it");
  }
  return DamagedModel(error);
}

}  // namespace citygen
