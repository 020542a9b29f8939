// Where a new cell's streets grow from, and which way.

#pragma once

#include "core/geometry/polygon.h"

namespace citygen {

// Whether `p` is inside by more than rounding could change.
bool HoldsAnchor(const Polygon& polygon, Vec2 p);

// The centroid if that is well inside, else a point about as far from the boundary as any.
Vec2 InnerPoint(const Polygon& polygon);

// Degrees from east, in (-90, 90]. Of the two square directions that the ring follows most, that
// in which it is longer.
double DominantDirection(const Ring& ring);

}  // namespace citygen
