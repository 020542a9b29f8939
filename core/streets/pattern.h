// The methods that lay out streets. A new one is a function of this type, a value of
// v1::StreetPattern, and a case in streets.cc.

#pragma once

#include <vector>

#include "core/geometry/key.h"
#include "core/streets/street_graph.h"

namespace citygen {

struct PatternInput {
  const Barriers& barriers;
  const Terrain& terrain;
  const v1::StreetParams& params;
  Key key;
  Vec2 anchor;
  Vec2 direction;

  // A point of the grid that has its origin at the anchor and its x axis in the direction.
  Vec2 OnGrid(Vec2 local) const { return anchor + Rotate(local, direction); }
};

struct GridPoint {
  int column;
  int row;
};

// The points of that grid, `spacing` apart, that cover the cell and `margin` metres round it,
// nearest the anchor first.
std::vector<GridPoint> GridOver(const PatternInput& input, Vec2 spacing, double margin);

void GrowFromAnchor(const PatternInput& input, StreetGraph& graph);
void GrowFromBoundary(const PatternInput& input, StreetGraph& graph);
void FollowTensorField(const PatternInput& input, StreetGraph& graph);
void FollowVoronoiEdges(const PatternInput& input, StreetGraph& graph);

}  // namespace citygen
