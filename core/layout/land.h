// Keeping drawn roads drivable.

#pragma once

#include "core/layout/patterns.h"

namespace citygen {

// Whether `p` is clear of the water, and level enough for a junction.
bool IsBuildable(const Terrain& terrain, Vec2 p);

// Roughly how much of the box is, from 0 to 1.
double BuildableShare(const Terrain& terrain, const Box& box);

// The middle of the square of `size` in `extent` that has most land to build on.
Vec2 BestCentre(const Terrain& terrain, const Box& extent, double size);

// Moves junctions off water and cliffs, and takes away the roads that would still be too steep or
// need too long a bridge, with the dead ends that this leaves. Returns how many roads went.
size_t FitToLand(const Site& site, Sketch& sketch);

}  // namespace citygen
