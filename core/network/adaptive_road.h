// Roads that find their own way over the terrain, after Kelly 2008, section 4.2.

#pragma once

#include <utility>
#include <vector>

#include "core/geometry/polygon.h"
#include "core/terrain/terrain.h"

namespace citygen {
namespace v1 {
class RoadParams;
}

struct AdaptiveCourse {
  Polyline points;
  std::vector<std::pair<Vec2, Vec2>> samples;
};

// Searches from both ends at once, and gives the same points whichever end comes first. Where Kelly
// takes the best sample of each fan, this takes a mean weighted towards it, so that the course
// changes smoothly as an end is dragged. On flat land it is straight. It goes round water where
// that is short. Every field of `params` must be set.
AdaptiveCourse FindCourse(const Terrain& terrain, const v1::RoadParams& params, Vec2 a, Vec2 b);

}  // namespace citygen
