#include "core/geometry/predicates.h"
#include "core/layout/patterns.h"

namespace citygen {

Sketch GridPattern(const Site& site) {
  const size_t cells = std::max(1.0, RoundToWhole(site.size / site.spacing));
  const double pitch = site.size / cells;
  // Whole rows and columns shift, so that cells differ in size and avenues stay straight.
  const auto line = [&](Key axis, size_t i) {
    const double shift = i == 0 || i == cells ? 0 : axis.With(i).Uniform(-0.12, 0.12);
    return (i + shift) * pitch - site.size / 2;
  };
  Sketch sketch;
  for (size_t row = 0; row <= cells; ++row) {
    for (size_t column = 0; column <= cells; ++column) {
      const size_t node = sketch.AddNode(site.centre + Vec2{line(site.key.With("columns"), column),
                                                            line(site.key.With("rows"), row)});
      if (column > 0) sketch.roads.push_back({node - 1, node});
      if (row > 0) sketch.roads.push_back({node - cells - 1, node});
    }
  }
  return sketch;
}

}  // namespace citygen
