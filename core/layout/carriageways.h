#pragma once

#include <vector>

#include "core/layout/sketch.h"

namespace citygen {

struct Carriageway {
  Polyline points;
  double width = 0;
};

// One centre line wherever lines run side by side within `distance`, as wide as the widest of them.
// Lines are joined where they meet or nearly do, whether or not they share a point. The result has
// a short straight road for every step, for Tidy to join up. `merged_length` gets the metres saved.
Sketch MergeCarriageways(const std::vector<Carriageway>& lines, double distance,
                         double& merged_length);

}  // namespace citygen
