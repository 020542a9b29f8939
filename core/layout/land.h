// Keeping drawn roads drivable.

#pragma once

#include "core/layout/patterns.h"

namespace citygen {

// The rise in a metre east and a metre north, measured over `reach` metres each way.
Vec2 Gradient(const Terrain& terrain, Vec2 p, double reach);

// Whether `p` is clear of the water, and level enough for a junction.
bool IsBuildable(const Terrain& terrain, Vec2 p);

// Moves junctions off water and cliffs, and takes away the roads that would still be too steep or
// need too long a bridge, with the dead ends that this leaves. Returns how many roads went.
size_t FitToLand(const Site& site, Sketch& sketch);

}  // namespace citygen
