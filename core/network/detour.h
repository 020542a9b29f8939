#pragma once

#include <optional>
#include <span>

#include "core/geometry/polygon.h"
#include "core/terrain/terrain.h"

namespace citygen {

// Knots of a dry way between the ends of `course`, if that is wet and the way round is at most 40%
// longer than the straight line. Where it can, it leaves room for the widest road.
std::optional<Polyline> GoRoundWater(const Terrain& terrain, std::span<const Vec2> course);

}  // namespace citygen
