#include "core/materials/bake.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "citygen/v1/material.pb.h"
#include "core/geometry/portable_math.h"

namespace citygen::material {
namespace {

constexpr float kShadeStep = 0.025F;
// A sheer step would give a normal that lies in the surface, and sparkles.
constexpr double kSteepestSlope = 1.2;
// How far away, in metres, a ledge shades what lies under it.
constexpr double kHollowReach = 0.2;

uint8_t Byte(double value) { return static_cast<uint8_t>(std::clamp(value, 0.0, 255.0) + 0.501); }

double ToLinear(double srgb) {
  return srgb <= 0.04045 ? srgb / 12.92 : Exp(2.4 * Log((srgb + 0.055) / 1.055));
}

double ToSrgb(double linear) {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * Exp(Log(linear) / 2.4) - 0.055;
}

// The share of the sky's light that reaches a texel. Most of it comes from above.
float Openness(const Canvas& canvas, int column, int row, int reach) {
  const float height = canvas.at(column, row).height;
  const auto rise = [&](int di, int dj) {
    return std::clamp(canvas.at(column + di, row + dj).height - height - 0.02F, 0.0F, 0.2F);
  };
  float hidden = 0;
  for (const int step : {reach / 3, 2 * reach / 3, reach}) {
    hidden += 2.5F * rise(0, step) + rise(step, 0) + rise(-step, 0);
  }
  return 1 - std::min(0.45F, 0.26F * hidden);
}

bool IsUniform(const Picture& picture) {
  return std::equal(picture.pixels.begin() + picture.channels, picture.pixels.end(),
                    picture.pixels.begin());
}

}  // namespace

void Describe(const MaterialSpec& spec, v1::Material& out) {
  out.set_name(std::string(spec.name));
  out.set_width(spec.width);
  out.set_height(spec.height);
  out.set_bays(spec.bays);
  out.set_storeys(spec.storeys);
}

void SetColour(const Picture& colour, v1::Material& out) {
  std::array<double, 256> linear{};
  for (int i = 0; i < 256; ++i) linear[i] = ToLinear(i / 255.0);
  std::array<double, 3> sum{};
  for (size_t i = 0; i < colour.pixels.size(); i += colour.channels) {
    for (int c = 0; c < 3; ++c) sum[c] += linear[colour.pixels[i + c]];
  }
  const double count = colour.width * colour.height;
  out.mutable_base_colour()->set_red(sum[0] / count);
  out.mutable_base_colour()->set_green(sum[1] / count);
  out.mutable_base_colour()->set_blue(sum[2] / count);
  out.set_colour_map(colour.channels == 3 && IsUniform(colour) ? "" : EncodePng(colour));
}

Picture Tinted(Picture colour, const std::array<double, 3>& tint) {
  for (int c = 0; c < 3; ++c) {
    std::array<uint8_t, 256> levels{};
    for (int i = 0; i < 256; ++i) levels[i] = Byte(255 * ToSrgb(ToLinear(i / 255.0) * tint[c]));
    for (size_t i = c; i < colour.pixels.size(); i += colour.channels)
      colour.pixels[i] = levels[colour.pixels[i]];
  }
  return colour;
}

Picture NormalsOf(const Picture& relief, const MaterialSpec& spec, double depth) {
  const int width = relief.width;
  const int height = relief.height;
  const double per_x = depth / 255 * width / (2 * spec.width);
  const double per_y = depth / 255 * height / (2 * spec.height);
  Picture normals = {width, height, 3, std::vector<uint8_t>(3 * relief.pixels.size())};
  uint8_t* out = normals.pixels.data();
  for (int j = 0; j < height; ++j) {
    const uint8_t* row = &relief.pixels[j * width];
    const uint8_t* above = &relief.pixels[(j + height - 1) % height * width];
    const uint8_t* below = &relief.pixels[(j + 1) % height * width];
    for (int i = 0; i < width; ++i, out += 3) {
      const int leftward = row[i == 0 ? width - 1 : i - 1] - row[i + 1 == width ? 0 : i + 1];
      const double x = std::clamp(leftward * per_x, -kSteepestSlope, kSteepestSlope);
      const double y = std::clamp((below[i] - above[i]) * per_y, -kSteepestSlope, kSteepestSlope);
      const double scale = x == 0 && y == 0 ? 127.5 : 127.5 / std::sqrt(x * x + y * y + 1);
      out[0] = Byte(127.5 + x * scale);
      out[1] = Byte(127.5 + y * scale);
      out[2] = Byte(127.5 + scale);
    }
  }
  return normals;
}

v1::Material Bake(const Canvas& canvas) {
  const int columns = canvas.columns();
  const int rows = canvas.rows();
  const size_t count = columns * rows;
  float lowest = canvas.at(0, 0).height;
  float highest = lowest;
  double roughness = 0;
  double metalness = 0;
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < columns; ++i) {
      const Texel& texel = canvas.at(i, j);
      lowest = std::min(lowest, texel.height);
      highest = std::max(highest, texel.height);
      roughness += texel.roughness;
      metalness += texel.metalness;
    }
  }
  const float depth = highest - lowest;
  const bool is_facade = canvas.spec().name.starts_with("facade/");
  const int reach = static_cast<int>(kHollowReach * rows / canvas.spec().height);

  Picture colour = {columns, rows, 3, std::vector<uint8_t>(3 * count)};
  Picture finish = colour;
  Picture relief = {columns, rows, 1, std::vector<uint8_t>(count)};
  size_t at = 0;
  for (int j = rows - 1; j >= 0; --j) {
    for (int i = 0; i < columns; ++i, ++at) {
      const Texel& texel = canvas.at(i, j);
      const float shade = texel.shade * (is_facade ? Openness(canvas, i, j, reach) : 1);
      const Rgb rgb = texel.colour * (static_cast<int>(shade / kShadeStep + 0.501F) * kShadeStep);
      colour.pixels[3 * at] = Byte(rgb.r);
      colour.pixels[3 * at + 1] = Byte(rgb.g);
      colour.pixels[3 * at + 2] = Byte(rgb.b);
      finish.pixels[3 * at] = Byte(255 * texel.tint);
      finish.pixels[3 * at + 1] = Byte(255 * texel.roughness);
      finish.pixels[3 * at + 2] = Byte(255 * texel.metalness);
      if (depth > 0) relief.pixels[at] = Byte(255 * (texel.height - lowest) / depth);
    }
  }

  v1::Material material;
  Describe(canvas.spec(), material);
  SetColour(colour, material);
  material.set_roughness(roughness / count);
  material.set_metalness(metalness / count);
  material.set_relief_depth(depth);
  if (!IsUniform(finish)) material.set_finish_map(EncodePng(finish));
  if (depth > 0) material.set_normal_map(EncodePng(NormalsOf(relief, canvas.spec(), depth)));
  if (depth > 0 && is_facade) material.set_height_map(EncodePng(relief));
  return material;
}

}  // namespace citygen::material
