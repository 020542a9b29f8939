// The faces of the plotted graph, or of a part of it.

#pragma once

#include <vector>

#include "core/network/plotted.h"

namespace citygen {

struct EnclosedFace {
  Face face;
  Polygon polygon;
};

struct TracedFaces {
  // In the order of their first sides.
  std::vector<EnclosedFace> enclosed;
  Face outside;
};

// `sides` must be every side of some faces of a planar network; the result is those faces. The work
// is in proportion to them, however large the network.
TracedFaces TraceFaces(std::vector<RoadSide> sides);

}  // namespace citygen
