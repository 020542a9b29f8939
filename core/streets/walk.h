// A closed walk along the left sides of roadways, and the lines that it makes.

#pragma once

#include <span>

#include "core/geometry/tolerances.h"
#include "core/streets/paving.h"
#include "core/streets/roadway.h"

namespace citygen {

struct RoadwaySide {
  const Roadway* roadway;
  bool forward;
};

// The kerb, as an OffsetCurve.
Ring KerbCurve(std::span<const RoadwaySide> walk);

// The centre lines, with ribs out to the kerb.
Rail CentreRail(std::span<const RoadwaySide> walk);

}  // namespace citygen
