// A tile being painted. Places are in metres from its lower left corner, x right and y up. What is
// painted over an edge comes in at the opposite one, so every tile is seamless.

#pragma once

#include <cmath>
#include <vector>

#include "core/geometry/key.h"
#include "core/materials/catalog.h"

namespace citygen::material {

// In sRGB, from 0 to 255.
struct Rgb {
  float r = 0;
  float g = 0;
  float b = 0;

  constexpr Rgb operator*(float k) const { return {r * k, g * k, b * k}; }
};

constexpr Rgb Hex(unsigned rgb) {
  return {static_cast<float>(rgb >> 16), static_cast<float>(rgb >> 8 & 255),
          static_cast<float>(rgb & 255)};
}

constexpr Rgb Blend(Rgb a, Rgb b, float t) {
  return {a.r + (b.r - a.r) * t, a.g + (b.g - a.g) * t, a.b + (b.b - a.b) * t};
}

struct Texel {
  Rgb colour;
  float height = 0;  // Metres in front of the surface.
  float roughness = 0.9F;
  float metalness = 0;
  float tint = 1;   // How far vertex colours apply.
  float shade = 1;  // Multiplies the colour. Baking rounds it to steps, which keeps PNGs small.
};

struct Rect {
  double x = 0;
  double y = 0;
  double width = 0;
  double height = 0;

  double right() const { return x + width; }
  double top() const { return y + height; }
  Rect Grown(double by) const { return {x - by, y - by, width + 2 * by, height + 2 * by}; }
};

class Canvas {
 public:
  Canvas(const MaterialSpec& spec, int columns, int rows);

  const MaterialSpec& spec() const { return spec_; }
  int columns() const { return columns_; }
  int rows() const { return rows_; }
  Rect whole() const { return {0, 0, spec_.width, spec_.height}; }

  // Row 0 is at the bottom. Indices may lie up to one tile outside.
  Texel& at(int column, int row) { return texels_[Index(column, row)]; }
  const Texel& at(int column, int row) const { return texels_[Index(column, row)]; }

  // Calls visit(texel, u, v), with u and v from 0 to 1 across `rect`. The rectangle is snapped to
  // whole texels, and is at least one wide and high: equal sizes come out equal wherever they are.
  template <typename Visit>
  void Each(const Rect& rect, Visit visit) {
    const int left = Snap(rect.x * per_x_);
    const int bottom = Snap(rect.y * per_y_);
    const int across = Span(rect.width * per_x_, Snap(rect.right() * per_x_) - left);
    const int up = Span(rect.height * per_y_, Snap(rect.top() * per_y_) - bottom);
    for (int j = 0; j < up; ++j) {
      for (int i = 0; i < across; ++i) {
        visit(at(left + i, bottom + j), (i + 0.5F) / across, (j + 0.5F) / up);
      }
    }
  }

  void Fill(const Rect& rect, const Texel& paint);

  // Multiplies the shade by a factor that runs from `bottom` to `top`.
  void Shade(const Rect& rect, float bottom, float top);

  // Varies the shade by up to `amount` either way, in clouds of about the given size in metres.
  void Mottle(Key key, double size_x, double size_y, float amount);

  // Varies the shade of each texel by up to `amount` either way.
  void Speckle(Key key, float amount);

 private:
  static int Snap(double texels) { return static_cast<int>(std::floor(texels + 0.501)); }
  // Thin lines keep their width; wide rectangles keep their edges, so that neighbours meet.
  static int Span(double exact, int between_edges) {
    return exact < 1.5 ? 1 : exact < 4 ? Snap(exact) : between_edges;
  }
  static int Wrap(int i, int count) { return i < 0 ? i + count : i >= count ? i - count : i; }
  size_t Index(int column, int row) const {
    return Wrap(row, rows_) * columns_ + Wrap(column, columns_);
  }

  MaterialSpec spec_;
  int columns_;
  int rows_;
  double per_x_;
  double per_y_;
  std::vector<Texel> texels_;
};

// Smooth noise in [-1, 1] that repeats over the unit square.
class Clouds {
 public:
  Clouds(Key key, int columns, int rows);

  float At(float u, float v) const;

 private:
  int columns_;
  int rows_;
  std::vector<float> values_;
};

}  // namespace citygen::material
