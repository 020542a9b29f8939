// A model as its file has it, and the readers. To add a format, declare its reader here and call it
// in model.cc.

#pragma once

#include <array>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/geometry/vec.h"

namespace citygen {

inline constexpr size_t kMostModelTriangles = 200'000;
inline constexpr size_t kMostModelPictures = 16;
inline constexpr size_t kMostModelBytes = 128'000'000;  // With its buffers and pictures.

struct RawCorner {
  Vec3 position;
  Vec3 normal;              // Zero if the file has none.
  Vec2 uv;                  // With v running down the picture.
  Vec3 colour = {1, 1, 1};  // In linear light.
};

struct RawModel {
  struct Picture {
    std::string name;
    AssetView file;
  };
  struct Part {
    int picture = -1;
    std::vector<RawCorner> corners;  // Three to a triangle, anticlockwise from the front.
  };

  std::vector<Picture> pictures;
  std::vector<Part> parts;
  std::vector<std::string> missing;  // Files that it can do without.
};

// A file that the model names; NOT_FOUND if it did not come with the model.
using OpenNamed = std::function<absl::StatusOr<AssetView>(const std::string& name)>;

// Their errors do not name the model's own file.
absl::StatusOr<RawModel> ReadObj(std::string_view bytes, const OpenNamed& open);
absl::StatusOr<RawModel> ReadGltf(std::string_view bytes, const OpenNamed& open);

inline absl::Status TooManyTriangles() {
  return absl::InvalidArgumentError("it has over 200,000 triangles; simplify it");
}

inline absl::Status TooManyPictures() {
  return absl::InvalidArgumentError("it has over 16 pictures; bake them into fewer");
}

inline absl::Status TooManyBytes() {
  return absl::InvalidArgumentError("it is over 128 MB; simplify it, or shrink its pictures");
}

// A library's message, cut to one short line of plain text.
absl::Status DamagedModel(std::string_view detail);

}  // namespace citygen
