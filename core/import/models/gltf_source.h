// A glTF file's JSON and buffers, before the library sees them: it knows no compression, and takes
// a
// "+" in a URI for a space. Where the JSON has the wrong shape, these throw its exceptions.

#pragma once

#include <nlohmann/json.hpp>

#include "core/import/models/raw_model.h"

namespace citygen {

// NOLINTNEXTLINE(bugprone-exception-escape): nlohmann::json allocates while it is destroyed.
class GltfSource {
 public:
  // Loads the buffers too.
  static absl::StatusOr<GltfSource> Open(std::string_view bytes, const OpenNamed& open);

  // The bytes that a buffer view, or its extension, points to.
  absl::StatusOr<std::string_view> Slice(const nlohmann::json& view) const;

  // Fails if so many further bytes would take the model past its limit.
  absl::Status Reserve(double bytes);

  // Returns the members of a view of all of it.
  nlohmann::json AddBuffer(std::string bytes);

  nlohmann::json json;
  std::vector<AssetView> buffers;

 private:
  absl::Status LoadBuffers(std::string_view binary_chunk, const OpenNamed& open);

  double reserved_ = 0;
};

// The content of a data URI, or the file that any other names.
absl::StatusOr<AssetView> OpenUri(const std::string& uri, const OpenNamed& open);

// Each turns what its extension has compressed into ordinary views and accessors.
absl::Status UnpackMeshopt(GltfSource& source);
absl::Status UnpackDraco(GltfSource& source);

}  // namespace citygen
