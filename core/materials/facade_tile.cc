#include "core/materials/facade_tile.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "citygen/v1/city.pb.h"
#include "citygen/v1/material.pb.h"
#include "core/base/status.h"
#include "core/materials/bake.h"

namespace citygen::material {
namespace {

constexpr float kReliefDepth = 0.25F;
// Together they leave room in a message of 1 MB.
constexpr size_t kColourBytes = 600'000;
constexpr size_t kNormalBytes = 250'000;
constexpr size_t kReliefBytes = 100'000;
constexpr int kLongestSide = 2048;

Picture Halved(const Picture& from) {
  Picture to = {(from.width + 1) / 2, (from.height + 1) / 2, from.channels};
  to.pixels.reserve(to.width * to.height * to.channels);
  const auto at = [&](int i, int j, int c) {
    return from.pixels[(j % from.height * from.width + i % from.width) * from.channels + c];
  };
  for (int j = 0; j < from.height; j += 2) {
    for (int i = 0; i < from.width; i += 2) {
      for (int c = 0; c < from.channels; ++c) {
        const int sum = at(i, j, c) + at(i + 1, j, c) + at(i, j + 1, c) + at(i + 1, j + 1, c);
        to.pixels.push_back((sum + 2) / 4);
      }
    }
  }
  return to;
}

bool IsSet(const v1::AssetRef& ref) { return !ref.path().empty() || !ref.sha256().empty(); }

}  // namespace

Picture Fitted(Picture picture, size_t bytes) {
  while (std::max(picture.width, picture.height) > kLongestSide ||
         EncodePng(picture).size() > bytes) {
    picture = Halved(picture);
  }
  return picture;
}

absl::StatusOr<v1::Material> ReadFacadeTile(const v1::FacadeTile& tile, const AssetSource& assets) {
  const std::string label = absl::StrCat("facade tile \"", absl::CHexEscape(tile.name()), "\"");
  if (!IsSet(tile.colour())) return absl::InvalidArgumentError(label + " has no colour picture");
  if (!(tile.width() > 0 && tile.height() > 0)) {
    return absl::InvalidArgumentError(label + " needs a width and a height in metres");
  }
  const auto read = [&](const char* role, const v1::AssetRef& ref, int channels,
                        size_t limit) -> absl::StatusOr<Picture> {
    const auto bytes = assets.Read(ref);
    auto picture = !bytes.ok()              ? bytes.status()
                   : &ref == &tile.colour() ? DecodePng(**bytes, channels)
                                            : DecodePng(WithoutColourSpace(**bytes), channels);
    if (picture.ok()) return Fitted(*std::move(picture), limit);
    return Prefixed(absl::StrCat(label, ", ", role, " picture: "), picture.status());
  };

  const std::string name = "facade/" + tile.name();
  const MaterialSpec spec = {name, tile.width(), tile.height(), std::max<int>(1, tile.bays()),
                             std::max<int>(1, tile.storeys())};
  v1::Material material;
  Describe(spec, material);
  material.set_roughness(0.8F);

  const auto colour = read("colour", tile.colour(), 3, kColourBytes);
  if (!colour.ok()) return colour.status();
  SetColour(*colour, material);
  if (IsSet(tile.normal())) {
    const auto normals = read("normal", tile.normal(), 3, kNormalBytes);
    if (!normals.ok()) return normals.status();
    material.set_normal_map(EncodePng(*normals));
  }
  if (IsSet(tile.relief())) {
    const auto relief = read("relief", tile.relief(), 1, kReliefBytes);
    if (!relief.ok()) return relief.status();
    material.set_height_map(EncodePng(*relief));
    material.set_relief_depth(kReliefDepth);
    if (!IsSet(tile.normal())) {
      material.set_normal_map(
          EncodePng(Fitted(NormalsOf(*relief, spec, kReliefDepth), kNormalBytes)));
    }
  }
  return material;
}

}  // namespace citygen::material
