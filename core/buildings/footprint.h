// Where a building stands in its lot.

#pragma once

#include "core/geometry/convex.h"
#include "core/parcels/lots.h"

namespace citygen {
namespace v1 {
class BuildingParams;
}

// Inside the lot, on the lattice, at least 3 m across, and starting with the edge that faces the
// street. Empty if there is no room for one.
Convex FitFootprint(const Lot& lot, const v1::BuildingParams& params);

// An L or U that keeps the front of a four-sided footprint and opens to the back. Empty if the
// footprint is too small for wings.
Convex WithWings(const Convex& footprint, Key key);

}  // namespace citygen
