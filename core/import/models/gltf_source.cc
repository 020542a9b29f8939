#include "core/import/models/gltf_source.h"

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/import/files/plain_text.h"

namespace citygen {
namespace {

constexpr int kDeepestJson = 64;

std::string PercentDecoded(std::string_view uri) {
  std::string name;
  for (size_t i = 0; i < uri.size(); ++i) {
    const bool escape = uri[i] == '%' && i + 2 < uri.size() && absl::ascii_isxdigit(uri[i + 1]) &&
                        absl::ascii_isxdigit(uri[i + 2]);
    name += escape ? absl::HexStringToBytes({&uri[i + 1], 2}) : std::string(1, uri[i]);
    if (escape) i += 2;
  }
  return name;
}

struct GlbChunks {
  std::string_view json;
  std::string_view binary;
};

absl::StatusOr<GlbChunks> SplitGlb(std::string_view bytes) {
  constexpr size_t kFileHeader = 12;
  constexpr size_t kChunkHeader = 8;
  const auto word = [&](size_t at) {
    uint32_t value = 0;
    bytes.copy(reinterpret_cast<char*>(&value), sizeof value, at);
    return size_t{value};
  };
  if (bytes.size() < kFileHeader + kChunkHeader) return DamagedModel("");
  if (word(4) == 1)
    return absl::InvalidArgumentError("it is glTF 1; convert it with gltf-pipeline");
  if (bytes.size() < word(8)) return DamagedModel("");
  GlbChunks chunks = {bytes.substr(kFileHeader + kChunkHeader, word(kFileHeader))};
  const size_t next = kFileHeader + kChunkHeader + chunks.json.size();
  if (next + kChunkHeader <= bytes.size())
    chunks.binary = bytes.substr(next + kChunkHeader, word(next));
  return chunks;
}

}  // namespace

absl::StatusOr<AssetView> OpenUri(const std::string& uri, const OpenNamed& open) {
  if (SameLetters(std::string_view(uri).substr(0, 5), "data:")) {
    std::string bytes;
    if (absl::Base64Unescape(absl::string_view(uri).substr(uri.find(',') + 1), &bytes))
      return OwnedBytes(std::move(bytes));
    return DamagedModel("a data URI is not base64");
  }
  // Some programs write a name as it is, and some as a form would send it.
  std::string spaced = uri;
  std::ranges::replace(spaced, '+', ' ');
  absl::StatusOr<AssetView> file;
  for (const std::string& name : {PercentDecoded(uri), uri, PercentDecoded(spaced)}) {
    if (file = open(name); !absl::IsNotFound(file.status())) break;
  }
  return file;
}

absl::StatusOr<GltfSource> GltfSource::Open(std::string_view bytes, const OpenNamed& open) {
  GlbChunks chunks = {bytes};
  if (bytes.starts_with("glTF")) {
    ASSIGN_OR_RETURN(chunks, SplitGlb(bytes));
  }
  // The library recurses through extras.
  int deepest = 0;
  const auto measure = [&](int depth, nlohmann::json::parse_event_t, nlohmann::json&) {
    deepest = std::max(deepest, depth);
    return depth <= 1;
  };
  const AssetView text = PlainText({chunks.json});
  GltfSource source;
  source.json = nlohmann::json::parse(text.bytes, measure, /*allow_exceptions=*/false);
  if (deepest <= kDeepestJson) source.json = nlohmann::json::parse(text.bytes, nullptr, false);
  if (deepest > kDeepestJson || !source.json.is_object())
    return DamagedModel("its JSON cannot be read");
  if (source.json.contains("buffers") && source.json["buffers"].is_object()) {
    return absl::InvalidArgumentError("it is glTF 1; convert it with gltf-pipeline");
  }
  RETURN_IF_ERROR(source.LoadBuffers(chunks.binary, open));
  return source;
}

absl::Status GltfSource::LoadBuffers(std::string_view binary_chunk, const OpenNamed& open) {
  for (const nlohmann::json& buffer : json.value("buffers", nlohmann::json::array())) {
    const auto length = buffer.at("byteLength").get<size_t>();
    const std::string uri = buffer.value("uri", "");
    AssetView& content = buffers.emplace_back();
    // Its views are decoded from other buffers.
    if (buffer.value("/extensions/EXT_meshopt_compression/fallback"_json_pointer, false) ||
        (uri.empty() && buffers.size() > 1)) {
      continue;
    }
    RETURN_IF_ERROR(Reserve(static_cast<double>(length)));
    absl::StatusOr<AssetView> file = uri.empty() ? AssetView{binary_chunk} : OpenUri(uri, open);
    if (absl::IsNotFound(file.status())) {
      return absl::InvalidArgumentError("it needs " + Quote(PercentDecoded(uri)) +
                                        ", which is not with it");
    }
    ASSIGN_OR_RETURN(content, std::move(file));
    if (content.bytes.size() < length) return DamagedModel("a buffer is shorter than it says");
    content.bytes = content.bytes.substr(0, length);
  }
  return absl::OkStatus();
}

absl::StatusOr<std::string_view> GltfSource::Slice(const nlohmann::json& view) const {
  const auto buffer = view.at("buffer").get<size_t>();
  const auto offset = view.value("byteOffset", size_t{0});
  const auto length = view.at("byteLength").get<size_t>();
  const std::string_view bytes = buffer < buffers.size() ? buffers[buffer].bytes : "";
  if (offset > bytes.size() || length > bytes.size() - offset)
    return DamagedModel("a view reaches past its buffer");
  return bytes.substr(offset, length);
}

absl::Status GltfSource::Reserve(double bytes) {
  return (reserved_ += bytes) > kMostModelBytes ? TooManyBytes() : absl::OkStatus();
}

nlohmann::json GltfSource::AddBuffer(std::string bytes) {
  buffers.push_back(OwnedBytes(std::move(bytes)));
  return {{"buffer", buffers.size() - 1},
          {"byteOffset", 0},
          {"byteLength", buffers.back().bytes.size()}};
}

}  // namespace citygen
