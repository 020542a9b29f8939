#include "core/import/models/model_material.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "citygen/v1/asset.pb.h"
#include "citygen/v1/material.pb.h"
#include "core/base/status_macros.h"
#include "core/import/gis/picture.h"
#include "core/materials/bake.h"
#include "core/materials/facade_tile.h"

namespace citygen {
namespace {

using Alpha = Visibility::Alpha;

constexpr size_t kPictureBytes = 900'000;
constexpr float kRoughness = 0.8F;

absl::StatusOr<Picture> DecodeTexture(const RawModel::Picture& picture) {
  v1::AssetRef file;
  file.set_path(picture.name);
  return ReadTexture(file, OneAsset(picture.file.bytes));
}

bool HasAlpha(const Picture& picture) {
  return std::ranges::any_of(picture.alpha, [](uint8_t alpha) { return alpha < 255; });
}

// Where a picture that repeats has that point.
size_t TexelAt(const Picture& picture, Vec2 uv) {
  const auto along = [](double share, int count) {
    return std::min<size_t>((share - std::floor(share)) * count, count - 1);
  };
  return along(uv.y, picture.height) * picture.width + along(uv.x, picture.width);
}

Vec2 CentreOf(const Picture& picture, size_t texel) {
  const size_t row = texel / picture.width;
  return {(texel % picture.width + 0.5) / picture.width, (row + 0.5) / picture.height};
}

// A mask's own alpha counts, or else its grey.
void ApplyMask(const Picture& mask, Picture& picture) {
  if (picture.pixels.size() < mask.pixels.size()) {
    Picture larger = {mask.width, mask.height, mask.pixels, mask.alpha};
    for (size_t i = 0; i < larger.pixels.size(); ++i) {
      larger.pixels[i] = picture.pixels[TexelAt(picture, CentreOf(larger, i))];
    }
    picture = std::move(larger);
  }
  const bool own_alpha = HasAlpha(mask);
  for (size_t i = 0; i < picture.alpha.size(); ++i) {
    const size_t texel = TexelAt(mask, CentreOf(picture, i));
    picture.alpha[i] = own_alpha ? mask.alpha[texel] : mask.pixels[texel][1];
  }
}

// For a format that does not say: a palette may be clear where no triangle looks, and an alpha that
// would hide everything means something else.
Alpha GuessAlpha(const Picture& picture, std::span<const Vertex> corners) {
  constexpr int kSteps = 6;
  size_t clear = 0;
  size_t solid = 0;
  size_t all = 0;
  for (size_t i = 0; i + 2 < corners.size(); i += 3) {
    const auto uv = [&](size_t k) { return Vec2{corners[i + k].uv[0], corners[i + k].uv[1]}; };
    for (int a = 0; a < kSteps; ++a) {
      for (int b = 0; a + b < kSteps; ++b, ++all) {
        const Vec2 inside =
            uv(0) + ((uv(1) - uv(0)) * (a + 0.33) + (uv(2) - uv(0)) * (b + 0.33)) / kSteps;
        const uint8_t alpha = picture.alpha[TexelAt(picture, inside)];
        clear += alpha < 32;
        solid += alpha >= 224;
      }
    }
  }
  if (solid == all || clear == all) return Alpha::kOpaque;
  if (2 * (clear + solid) < all) return Alpha::kBlend;
  return clear > 0 ? Alpha::kMask : Alpha::kOpaque;
}

// What is clear takes the mean colour of the rest, or its own would seep in as the picture shrinks.
material::Picture Interleaved(const Picture& picture, bool with_alpha) {
  Vec3 sum;
  double weight = 1e-9;
  for (size_t i = 0; with_alpha && i < picture.pixels.size(); ++i) {
    const auto& [red, green, blue] = picture.pixels[i];
    sum = sum + Vec3{1.0 * red, 1.0 * green, 1.0 * blue} * picture.alpha[i];
    weight += picture.alpha[i];
  }
  const auto level = [&](double total) {
    return static_cast<uint8_t>(std::lround(total / weight));
  };
  const Picture::Pixel mean = {level(sum.x), level(sum.y), level(sum.z)};
  material::Picture colour = {picture.width, picture.height, with_alpha ? 4 : 3};
  colour.pixels.reserve(colour.channels * picture.pixels.size());
  for (size_t i = 0; i < picture.pixels.size(); ++i) {
    const Picture::Pixel& pixel = with_alpha && picture.alpha[i] == 0 ? mean : picture.pixels[i];
    colour.pixels.insert(colour.pixels.end(), pixel.begin(), pixel.end());
    if (with_alpha) colour.pixels.push_back(picture.alpha[i]);
  }
  return colour;
}

void SetVisibility(const Visibility& visibility, v1::Material& material) {
  material.set_double_sided(visibility.double_sided);
  if (visibility.alpha == Alpha::kOpaque) return;
  const bool mask = visibility.alpha == Alpha::kMask;
  material.set_alpha_mode(mask ? v1::ALPHA_MODE_MASK : v1::ALPHA_MODE_BLEND);
  if (mask) material.set_alpha_cutoff(std::round(visibility.cutoff / 2.55F) / 100);
  if (visibility.opacity < 255) material.set_opacity(visibility.opacity / 255.0F);
}

}  // namespace

absl::StatusOr<ModelMaterial> MakeModelMaterial(const RawModel& model, const RawModel::Part& look,
                                                std::span<const Vertex> corners) {
  Picture picture = {1, 1, {{255, 255, 255}}, {255}};
  Key content;
  if (look.picture >= 0) {
    ASSIGN_OR_RETURN(picture, DecodeTexture(model.pictures[look.picture]));
    content = content.WithBytes(model.pictures[look.picture].file.bytes);
  }
  if (look.mask >= 0 && look.mask != look.picture) {
    ASSIGN_OR_RETURN(const Picture mask, DecodeTexture(model.pictures[look.mask]));
    ApplyMask(mask, picture);
    content = content.With("mask").WithBytes(model.pictures[look.mask].file.bytes);
  }
  Visibility visibility = look.visibility;
  if (look.alpha_unstated && visibility.alpha == Alpha::kOpaque && HasAlpha(picture)) {
    visibility.alpha = GuessAlpha(picture, corners);
    // Such formats say nothing of sides either, and a cut-out is a leaf or a railing.
    visibility.double_sided = visibility.double_sided || visibility.alpha == Alpha::kMask;
  }
  if (visibility != Visibility{}) content = content.WithArray(std::vector{visibility});

  const auto made = std::make_shared<v1::Material>();
  made->set_roughness(kRoughness);
  const std::string name =
      content == Key() ? "model"
                       : absl::StrCat("model/", absl::Hex(content.value(), absl::kZeroPad16));
  material::Describe({name}, *made);
  const bool with_alpha = visibility.alpha != Alpha::kOpaque && HasAlpha(picture);
  material::SetColour(material::Fitted(Interleaved(picture, with_alpha), kPictureBytes), *made);
  SetVisibility(visibility, *made);
  return ModelMaterial{made, visibility};
}

absl::StatusOr<std::shared_ptr<const v1::Material>> MakeModelMaterial(
    const RawModel::Picture* picture) {
  RawModel model;
  if (picture != nullptr) model.pictures = {*picture};
  ASSIGN_OR_RETURN(const ModelMaterial made,
                   MakeModelMaterial(model, {picture != nullptr ? 0 : -1}, {}));
  return made.material;
}

}  // namespace citygen
