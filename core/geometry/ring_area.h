// Triangulates an area whose rings may be tangled.

#pragma once

#include <vector>

#include "core/geometry/triangulation.h"

namespace citygen {

struct RingArea {
  Triangulation triangulation;
  bool untangled = false;  // Whether its rings had to be replaced.
};

// `edges` are whole rings, one after the other, as AddRingEdges gives them. If they cross too often
// for a Triangulation, the outline of what they enclose stands for them: its points are appended to
// `points`, each at the height of the nearest edge.
RingArea TriangulateRings(std::vector<Vec3>& points, std::span<const DirectedEdge> edges);

}  // namespace citygen
