#include "core/materials/canvas.h"

#include <algorithm>

namespace citygen::material {

Canvas::Canvas(const MaterialSpec& spec, int columns, int rows)
    : spec_(spec),
      columns_(columns),
      rows_(rows),
      per_x_(columns / spec.width),
      per_y_(rows / spec.height),
      texels_(columns * rows) {}

void Canvas::Fill(const Rect& rect, const Texel& paint) {
  Each(rect, [&](Texel& texel, float, float) { texel = paint; });
}

void Canvas::Shade(const Rect& rect, float bottom, float top) {
  Each(rect, [&](Texel& texel, float, float v) { texel.shade *= bottom + (top - bottom) * v; });
}

void Canvas::Mottle(Key key, double size_x, double size_y, float amount) {
  const Clouds clouds(key, std::max(2, Snap(spec_.width / size_x)),
                      std::max(2, Snap(spec_.height / size_y)));
  Each(whole(),
       [&](Texel& texel, float u, float v) { texel.shade *= 1 + amount * clouds.At(u, v); });
}

void Canvas::Speckle(Key key, float amount) {
  for (size_t i = 0; i < texels_.size(); ++i) {
    texels_[i].shade *= 1 + amount * key.With(i).Uniform(-1, 1);
  }
}

Clouds::Clouds(Key key, int columns, int rows) : columns_(columns), rows_(rows) {
  // One more row and column than cells, repeating the first.
  for (int j = 0; j <= rows; ++j) {
    for (int i = 0; i <= columns; ++i) {
      values_.push_back(key.With(i % columns).With(j % rows).Uniform(-1, 1));
    }
  }
}

float Clouds::At(float u, float v) const {
  const float x = u * columns_;
  const float y = v * rows_;
  const int i = std::min(static_cast<int>(x), columns_ - 1);
  const int j = std::min(static_cast<int>(y), rows_ - 1);
  const auto ease = [](float t) { return t * t * (3 - 2 * t); };
  const float s = ease(x - i);
  const float* below = &values_[j * (columns_ + 1) + i];
  const float* above = below + columns_ + 1;
  const float low = below[0] + (below[1] - below[0]) * s;
  const float high = above[0] + (above[1] - above[0]) * s;
  return low + (high - low) * ease(y - j);
}

}  // namespace citygen::material
