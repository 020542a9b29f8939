// The patterns that a primary network can be drawn in. FitToLand then makes it drivable.

#pragma once

#include "core/geometry/key.h"
#include "core/layout/sketch.h"
#include "core/terrain/terrain.h"

namespace citygen {

struct Site {
  const Terrain& terrain;
  Vec2 centre;
  double size = 0;     // Metres across.
  double spacing = 0;  // Metres between roads.
  Key key;
  // If finite, roads keep to land that slopes less, and one runs round it.
  double max_slope = kInfinity;
};

Sketch GridPattern(const Site& site);
Sketch RadialPattern(const Site& site);

// These two always have a rounded outline, with a road along each shore.
absl::StatusOr<Sketch> TensorPattern(const Site& site);
absl::StatusOr<Sketch> VoronoiPattern(const Site& site);

}  // namespace citygen
