// The heights of a primary road.
//
// They follow from the road and the terrain alone, never from other roads, so a move changes no
// road but those that it bends. Every road is level for a stretch at each end, at a height that
// depends only on where the node is, and that is what makes junctions flat.

#pragma once

#include "core/network/plotted.h"
#include "core/streets/roadway.h"
#include "core/terrain/probes.h"
#include "core/terrain/terrain.h"

namespace citygen {

// Metres from the top of a bridge's deck to its underside.
inline constexpr double kDeckDepth = 1.2;

// Metres between samples of the terrain in a search for the shore.
inline constexpr double kShoreSpacing = 8;

// The rings round what is drawn as water in `box`.
std::vector<Ring> WetArea(const Terrain& terrain, const Box& box);

// Whether any of the segment is in that. Between samples it may differ from the terrain's own.
bool IsWet(const Terrain& terrain, Vec2 a, Vec2 b);

// The height of the land, or of a quay where that would be at or under water.
double DryHeight(const Terrain& terrain, Vec2 p);

// `degree_a` and `degree_b` count the roads at its nodes. They choose the markings only.
Roadway GradeRoad(const PlottedRoad& road, const Terrain& terrain, int degree_a, int degree_b);

}  // namespace citygen
