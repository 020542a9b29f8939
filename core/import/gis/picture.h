// Pictures that are drawn rather than measured: masks, line drawings, maps of dots and of land use.

#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/terrain/regions.h"

namespace citygen {

struct Picture {
  using Pixel = std::array<uint8_t, 3>;  // Red, green and blue.

  int width = 0;
  int height = 0;
  std::vector<Pixel> pixels;   // Top row first.
  std::vector<uint8_t> alpha;  // For each pixel of a texture; otherwise empty.
};

// Reads a picture of any format, depth and colour type, laying what is transparent over white.
// One of more than 36 million pixels is refused before it is decoded. Errors name the file.
absl::StatusOr<Picture> ReadPicture(const v1::AssetRef& file, const AssetSource& assets);

// The same, but with its alpha apart and its colours as they are. It runs in the caller's process.
absl::StatusOr<Picture> ReadTexture(const v1::AssetRef& file, const AssetSource& assets);

// What differs from the commonest colour by over `share` times as much as anything does.
Marks FindInk(const Picture& picture, double share);

}  // namespace citygen
