// The plotted primary network: what the stages after it are given. All of it is immutable, and
// shared between the revisions of a city in which it is the same.

#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "core/document/ids.h"
#include "core/geometry/key.h"
#include "core/geometry/polygon.h"
#include "core/network/cross_section.h"

namespace citygen {
namespace v1 {
class CellParams;
}

// The centre line of a primary road. Roads touch each other only at common nodes, and never
// themselves; their carriageways may overlap.
struct PlottedRoad {
  RoadId id{};
  NodeId node_a{};
  NodeId node_b{};
  double width = 0;
  // From node_a to node_b, on the lattice. Neighbours differ, and are at most 50 m apart.
  Polyline points;
  // Each step that the search tried, for the debug layer.
  std::vector<std::pair<Vec2, Vec2>> samples;
  Box bounds;
  CrossSection cross_section;
  // Covers the id, width, points, samples and cross-section.
  Key key;
};

// One side of a road: that to the left when walking it.
struct RoadSide {
  std::shared_ptr<const PlottedRoad> road;
  bool forward = true;  // From node_a to node_b.
};

// A face of the plotted network, which lies to the left of its walks. A walk passes a dead-end road
// on both sides, and starts at its least (road id, forward).
struct Face {
  // For a cell: its outline, then one walk round each island of roads inside it. For the land
  // outside every cell: one walk round each island. Islands are in the order of their first sides.
  std::vector<std::vector<RoadSide>> walks;
  Box bounds;
  // Covers each side's road key and direction.
  Key key;
};

struct PlottedCell {
  CellId id{};
  Face face;
  // The face without its dead-end roads: simple rings that touch at most in points.
  Polygon polygon;
  Vec2 anchor;
  Vec2 anchor_direction;  // A unit vector.
  // With every inherited value filled in.
  std::shared_ptr<const v1::CellParams> params;
};

}  // namespace citygen
