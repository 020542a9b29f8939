#pragma once

#include <optional>
#include <span>

#include "core/geometry/polygon.h"
#include "core/terrain/terrain.h"

namespace citygen {

// Whether land at `p` is under water.
bool IsWet(const Terrain& terrain, Vec2 p);

// How much of the line is over water, judged every 10 m or so.
double WetLength(const Terrain& terrain, std::span<const Vec2> line);

// Knots of a dry way between the ends of `course`, if that is wet and the way round is at most 40%
// longer than the straight line. It keeps `margin` from the shore where it can.
std::optional<Polyline> GoRoundWater(const Terrain& terrain, std::span<const Vec2> course,
                                     double margin);

}  // namespace citygen
