// A model as its file has it, and the readers. To add a format, declare its reader here and call it
// in read_model.cc.

#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/import/models/affine.h"
#include "core/mesh/mesh.h"

namespace citygen {

inline constexpr size_t kMostModelTriangles = 200'000;
inline constexpr size_t kMostModelNodes = 100'000;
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
    Visibility visibility;
    int mask = -1;  // A picture of its alpha.
    // The format does not say whether a picture's alpha counts, so its use decides.
    bool alpha_unstated = false;
  };

  // Leaves plain the parts that show it.
  void DropPicture(int index) {
    for (Part& part : parts) {
      if (part.picture == index) part.picture = -1;
      if (part.mask == index) part.mask = -1;
    }
  }

  std::vector<Picture> pictures;
  std::vector<Part> parts;
  std::vector<std::string> missing;  // Files that it can do without.
  std::optional<double> unit;        // In metres, if the file names one.
  std::optional<Affine> upright;     // The turn that brings the axis that it names up, as y.
};

// For formats that give one number. Programs disagree on its sense, so none is taken for invisible.
inline Visibility VisibilityAt(double opacity) {
  if (!(opacity > 0.02 && opacity < 0.98)) return {};
  return {.alpha = Visibility::Alpha::kBlend,
          .opacity = static_cast<uint8_t>(std::lround(255 * opacity))};
}

// Gives the same bytes for every name.
class OneAsset final : public AssetSource {
 public:
  explicit OneAsset(std::string_view bytes) : bytes_(std::make_shared<const std::string>(bytes)) {}
  absl::StatusOr<std::shared_ptr<const std::string>> Read(const v1::AssetRef&) const override {
    return bytes_;
  }

 private:
  std::shared_ptr<const std::string> bytes_;
};

// A file that the model names; NOT_FOUND if it did not come with the model.
using OpenNamed = std::function<absl::StatusOr<AssetView>(const std::string& name)>;

// Their errors do not name the model's own file.
absl::StatusOr<RawModel> ReadObj(std::string_view bytes, const OpenNamed& open);
absl::StatusOr<RawModel> ReadGltf(std::string_view bytes, const OpenNamed& open);
absl::StatusOr<RawModel> ReadFbx(std::string_view bytes, const OpenNamed& open);
absl::StatusOr<RawModel> ReadCollada(std::string_view bytes, const OpenNamed& open);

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
