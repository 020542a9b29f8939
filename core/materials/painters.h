// The painters of the built-in materials. A new material is an entry in catalog.h, a function, and
// a line in one of these lists.

#pragma once

#include <span>
#include <string_view>

#include "core/materials/canvas.h"

namespace citygen::material {

struct Painter {
  std::string_view name;
  int columns;  // Of texels.
  int rows;
  void (*paint)(Canvas& canvas, Key key);
};

std::span<const Painter> SurfacePainters();
std::span<const Painter> ModernFacadePainters();
std::span<const Painter> TraditionalFacadePainters();

// Calls paint(key, rect) for each bay of each storey, with a key of its own.
template <typename Paint>
void EachBay(const Canvas& canvas, Key key, Paint paint) {
  const MaterialSpec& spec = canvas.spec();
  const double width = spec.width / spec.bays;
  const double height = spec.height / spec.storeys;
  for (int storey = 0; storey < spec.storeys; ++storey) {
    for (int bay = 0; bay < spec.bays; ++bay) {
      paint(key.With(storey).With(bay), Rect{bay * width, storey * height, width, height});
    }
  }
}

// An opening in the middle of a bay, `sill` metres above its floor.
inline Rect Opening(const Rect& bay, double sill, double width, double height) {
  return {bay.x + (bay.width - width) / 2, bay.y + sill, width, height};
}

}  // namespace citygen::material
