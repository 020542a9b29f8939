#include "core/formats/palette.h"

#include "absl/strings/str_cat.h"
#include "citygen/v1/material.pb.h"
#include "core/formats/mesh_pieces.h"
#include "core/materials/bake.h"

namespace citygen {
namespace {

// Levels of each channel, spaced by their square roots as the eye roughly has them. Few enough that
// shading across a tree does not make a material of each triangle.
constexpr int kLevels = 15;

// Some readers of such a map look at its grey, and some at its alpha.
material::Picture AlphaOf(material::Picture picture) {
  for (size_t i = 0; i < picture.pixels.size(); ++i) picture.pixels[i] = picture.pixels[i | 3];
  return picture;
}

}  // namespace

absl::StatusOr<std::vector<MeshPart>> Palette::Apply(std::vector<MeshPart> parts) {
  std::vector<MeshPart> painted;
  for (MeshPart& part : parts) RETURN_IF_ERROR(SplitByColour(std::move(part), painted));
  return painted;
}

std::string Palette::Tinted(const std::string& paint, Colour tint) {
  const auto [tinted, is_new] = paints_.try_emplace(TintedName(paint, tint), paints_.at(paint));
  for (int i = 0; is_new && i < 3; ++i) tinted->second.colour[i] *= tint[i] / 255.0;
  return tinted->first;
}

absl::Status Palette::SplitByColour(MeshPart part, std::vector<MeshPart>& parts) {
  if (std::ranges::count(part.vertices, kWhite, &Vertex::colour) == part.vertices.size()) {
    RETURN_IF_ERROR(AddPaint(part, part.material, {1, 1, 1}));
    parts.push_back(std::move(part));
    return absl::OkStatus();
  }
  std::map<std::array<int, 3>, std::vector<uint32_t>> triangles;
  for (size_t i = 0; i < part.indices.size(); i += 3) {
    const auto corners = std::span(part.indices).subspan(i, 3);
    std::array<int, 3> levels{};
    for (int channel = 0; channel < 3; ++channel) {
      double sum = 0;
      for (const uint32_t corner : corners) sum += part.vertices[corner].colour[channel];
      levels[channel] = static_cast<int>(std::lround(kLevels * std::sqrt(sum / (3 * 255))));
    }
    std::vector<uint32_t>& indices = triangles[levels];
    indices.insert(indices.end(), corners.begin(), corners.end());
  }
  for (const auto& [levels, indices] : triangles) {
    MeshPart& piece = parts.emplace_back(Extract(part, indices));
    if (std::ranges::min(levels) < kLevels) {
      absl::StrAppend(&piece.material, piece.material.find('/') == std::string::npos ? "/" : "_",
                      absl::Hex(levels[0]), absl::Hex(levels[1]), absl::Hex(levels[2]));
    }
    std::array<double, 3> tint{};
    for (int i = 0; i < 3; ++i) tint[i] = levels[i] * levels[i] / (1.0 * kLevels * kLevels);
    RETURN_IF_ERROR(AddPaint(part, piece.material, tint));
  }
  return absl::OkStatus();
}

absl::Status Palette::AddPaint(const MeshPart& part, const std::string& name,
                               const std::array<double, 3>& tint) {
  if (paints_.contains(name)) return absl::OkStatus();
  ASSIGN_OR_RETURN(const auto material, job_.FindMaterial(part.material));
  Paint& paint = paints_[name] = {tint, "", material->roughness(), part.visibility};
  const std::string& png = material->colour_map();
  if (png.empty()) {
    const v1::LinearColour& c = material->base_colour();
    paint.colour = {c.red() * tint[0], c.green() * tint[1], c.blue() * tint[2]};
    return absl::OkStatus();
  }
  const bool opaque = part.visibility.alpha == Visibility::Alpha::kOpaque;
  const bool tinted = tint_pictures_ && name != part.material;
  if (!tinted) paint.colour_map = textures_.Add(part.material, "colour", png);
  if (opaque && !tinted) return absl::OkStatus();
  ASSIGN_OR_RETURN(const material::Picture picture, material::DecodePng(png, opaque ? 3 : 4));
  if (!opaque && !tint_pictures_)
    paint.alpha_map = textures_.Add(part.material, "alpha", EncodePng(AlphaOf(picture)));
  if (tinted) {
    paint.colour = {1, 1, 1};
    paint.colour_map = textures_.Add(name, "colour", EncodePng(material::Tinted(picture, tint)));
  }
  return absl::OkStatus();
}

}  // namespace citygen
