#include "core/formats/palette.h"

#include "absl/strings/str_cat.h"
#include "citygen/v1/material.pb.h"
#include "core/formats/mesh_pieces.h"

namespace citygen {
namespace {

// Levels of each channel, spaced by their square roots as the eye roughly has them. Few enough that
// shading across a tree does not make a material of each triangle.
constexpr int kLevels = 15;

}  // namespace

absl::StatusOr<std::vector<MeshPart>> Palette::Apply(std::vector<MeshPart> parts) {
  std::vector<MeshPart> painted;
  for (MeshPart& part : parts) {
    if (!materials_.contains(part.material)) {
      ASSIGN_OR_RETURN(const auto material, job_.FindMaterial(part.material));
      const v1::LinearColour& c = material->base_colour();
      Paint& paint = materials_[part.material];
      paint = {{1, 1, 1},
               textures_.Add(part.material, "colour", material->colour_map()),
               material->roughness()};
      if (paint.colour_map.empty()) paint.colour = {c.red(), c.green(), c.blue()};
    }
    const Paint& paint = materials_[part.material];
    if (paint.colour_map.empty()) {
      SplitByColour(part, paint, painted);
    } else {
      paints_.try_emplace(part.material, paint);
      painted.push_back(std::move(part));
    }
  }
  return painted;
}

std::string Palette::Tinted(const std::string& paint, Colour tint) {
  const auto [tinted, is_new] = paints_.try_emplace(TintedName(paint, tint), paints_.at(paint));
  for (int i = 0; is_new && i < 3; ++i) tinted->second.colour[i] *= tint[i] / 255.0;
  return tinted->first;
}

void Palette::SplitByColour(const MeshPart& part, const Paint& base, std::vector<MeshPart>& parts) {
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
    Paint paint = base;
    for (int i = 0; i < 3; ++i)
      paint.colour[i] *= levels[i] * levels[i] / (1.0 * kLevels * kLevels);
    paints_.try_emplace(piece.material, paint);
  }
}

}  // namespace citygen
