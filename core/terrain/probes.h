// What a terrain is like at a place or along a line.

#pragma once

#include <span>

#include "core/terrain/terrain.h"

namespace citygen {

// The height of the land, or of the water that covers it.
double SurfaceHeight(const Terrain& terrain, Vec2 p);

// The rise in a metre east and a metre north, measured over `reach` metres each way.
Vec2 Gradient(const Terrain& terrain, Vec2 p, double reach);

// Whether land at `p` is under water.
bool IsWet(const Terrain& terrain, Vec2 p);

// Whether it is so at `offset` from `p`, or at that turned by any number of right angles.
bool IsNearWater(const Terrain& terrain, Vec2 p, Vec2 offset);

// How much of the line is over water, judged about every `probe_spacing` metres.
double WetLength(const Terrain& terrain, std::span<const Vec2> line, double probe_spacing = 10);

}  // namespace citygen
