#pragma once

#include <optional>
#include <span>

#include "core/geometry/polygon.h"
#include "core/terrain/terrain.h"

namespace citygen {

// Whether land at `p` is under water.
bool IsWet(const Terrain& terrain, Vec2 p);

// Whether it is so at `offset` from `p`, or at that turned by any number of right angles.
bool IsNearWater(const Terrain& terrain, Vec2 p, Vec2 offset);

// How much of the line is over water, judged about every `probe_spacing` metres.
double WetLength(const Terrain& terrain, std::span<const Vec2> line, double probe_spacing = 10);

// Knots of a dry way between the ends of `course`, if that is wet and the way round is at most 40%
// longer than the straight line. Where it can, it leaves room for the widest road.
std::optional<Polyline> GoRoundWater(const Terrain& terrain, std::span<const Vec2> course);

}  // namespace citygen
