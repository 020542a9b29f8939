// PNG pictures of 8-bit grey, RGB or RGBA. Writing the same pixels gives the same bytes.

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace citygen::material {

inline constexpr int kMaxPictureSide = 4096;

struct Picture {
  int width = 0;
  int height = 0;
  int channels = 3;             // 1, 3 or 4.
  std::vector<uint8_t> pixels;  // Top row first.
};

std::string EncodePng(const Picture& picture);

// Reads a PNG of any depth and colour type, laying what is transparent over white unless
// `channels` is 4. One with a side
// over kMaxPictureSide is refused before it is decoded.
absl::StatusOr<Picture> DecodePng(std::string_view bytes, int channels);

// The PNG without what it says of gamma and colour space, for a picture whose values are not light.
std::string WithoutColourSpace(std::string_view png);

}  // namespace citygen::material
