#include "core/materials/joinery.h"

#include <array>

namespace citygen::material {
namespace {

constexpr double kFrameWidth = 0.06;
constexpr std::array kCloths = {Hex(0xd8d2c2), Hex(0xc4bca8), Hex(0xb8bec2), Hex(0xbfa888)};

// Seen through the glass, so it keeps the glass's shine.
void Dress(Canvas& canvas, Key key, const Rect& pane, float height) {
  const Texel cloth = Glass(kCloths[key.With("cloth").Below(kCloths.size())] * 0.8F, height, 0.15F);
  if (key.With("blind").Chance(0.55)) {
    const double drop = pane.height * key.With("drop").Uniform(0.2, 0.7);
    Slats(canvas, {pane.x, pane.top() - drop, pane.width, drop}, cloth, 0.08);
    return;
  }
  const double drawn = pane.width * key.With("drawn").Uniform(0.16, 0.34);
  for (const double x : {pane.x, pane.right() - drawn}) {
    canvas.Each({x, pane.y, drawn, pane.height}, [&](Texel& texel, float u, float) {
      texel = cloth;
      texel.shade = static_cast<int>(u * drawn / 0.05) % 2 == 0 ? 1 : 0.85F;
    });
  }
}

}  // namespace

Texel Trim(Rgb colour, float height) { return {colour, height, 0.7F, 0, 0}; }

Texel Glass(Rgb colour, float height, float metalness) {
  return {colour, height, 0.14F, metalness, 0};
}

void Window(Canvas& canvas, Key key, const Rect& opening, const WindowStyle& style) {
  const Texel frame = Trim(style.frame, -style.recess);
  const Rect pane = opening.Grown(-kFrameWidth);
  const float behind = -style.recess - 0.025F;
  canvas.Fill(opening, frame);
  canvas.Fill(pane, Glass(style.glass * key.With("glass").Uniform(0.7, 1.3), behind, 0.55F));
  canvas.Shade(pane, 0.75F, 1.3F);
  if (key.With("dressed").Chance(style.dressed)) Dress(canvas, key, pane, behind);
  for (int i = 1; i < style.across; ++i) {
    const double x = pane.x + pane.width * i / style.across;
    canvas.Fill({x - style.bar / 2, pane.y, style.bar, pane.height}, frame);
  }
  for (int j = 1; j < style.up; ++j) {
    const double y = pane.y + pane.height * j / style.up;
    canvas.Fill({pane.x, y - style.bar / 2, pane.width, style.bar}, frame);
  }
}

void Sill(Canvas& canvas, const Rect& opening, Rgb colour) {
  canvas.Shade({opening.x - 0.05, opening.y - 0.6, opening.width + 0.1, 0.5}, 1, 0.92F);
  canvas.Fill({opening.x - 0.1, opening.y - 0.1, opening.width + 0.2, 0.1}, Trim(colour, 0.06F));
}

void Shutters(Canvas& canvas, const Rect& opening, Rgb colour) {
  const double leaf = opening.width * 0.42;
  for (const double x : {opening.x - leaf - 0.03, opening.right() + 0.03}) {
    const Rect shutter = {x, opening.y, leaf, opening.height};
    canvas.Fill(shutter, Trim(colour, 0.04F));
    Slats(canvas, shutter.Grown(-0.06), Trim(colour * 0.9F, 0.03F), 0.08);
  }
}

void Railing(Canvas& canvas, const Rect& rect, Rgb colour, float height) {
  const Texel iron = Trim(colour, height);
  const int gaps = static_cast<int>(rect.width / 0.14);
  for (int i = 0; i <= gaps; ++i) {
    canvas.Fill({rect.x + (rect.width - 0.02) * i / gaps, rect.y, 0.02, rect.height}, iron);
  }
  canvas.Fill({rect.x, rect.top() - 0.04, rect.width, 0.04}, iron);
  canvas.Fill({rect.x, rect.y + 0.08, rect.width, 0.02}, iron);
}

void Slats(Canvas& canvas, const Rect& rect, const Texel& paint, double pitch) {
  canvas.Fill(rect, paint);
  for (int i = 0; (i + 0.5) * pitch < rect.height; ++i) {
    canvas.Shade({rect.x, rect.y + i * pitch, rect.width, 0}, 0.8F, 0.8F);
  }
}

void StringCourse(Canvas& canvas, double y, double thickness, Rgb colour, float height) {
  canvas.Fill({0, y, canvas.spec().width, thickness}, {colour, height});
  canvas.Fill({0, y, canvas.spec().width, thickness / 3}, {colour * 0.9F, height / 2});
}

}  // namespace citygen::material
