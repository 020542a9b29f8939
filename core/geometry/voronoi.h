#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/geometry/triangulation.h"
#include "core/geometry/vec.h"

namespace citygen {

struct VoronoiDiagram {
  std::vector<Vec2> corners;        // In ascending order, on the lattice.
  std::vector<DirectedEdge> edges;  // From the lesser corner, in ascending order.
};

// The part of the sites' Voronoi diagram whose corners lie in `window`. Corners joined by an edge
// shorter than `shortest` become one, which can make edges cross if the sites are as close as that.
// Each corner depends only on the sites round it, not on their order.
VoronoiDiagram Voronoi(std::span<const Vec2> sites, const Box& window, double shortest);

}  // namespace citygen
