#include "core/streets/cell_boundary.h"

#include <algorithm>

#include "core/base/assert.h"
#include "core/geometry/clip.h"
#include "core/geometry/offset.h"
#include "core/streets/road_profile.h"
#include "core/streets/walk.h"

namespace citygen {
namespace {}  // namespace

std::vector<RoadwaySide> CellBoundary::Walk(std::span<const RoadSide> sides) const {
  std::vector<RoadwaySide> walk;
  walk.reserve(sides.size());
  for (const RoadSide& side : sides) {
    const auto road = std::ranges::lower_bound(roads, side.road->id, {}, &Road::id);
    CITYGEN_ASSERT(road != roads.end() && road->id == side.road->id);
    walk.push_back({&road->roadway, side.forward});
  }
  return walk;
}

CellBoundary MakeBoundary(const Surroundings& surroundings, const Terrain& terrain) {
  CellBoundary boundary = {surroundings.horizon};
  double narrowest = kInfinity;
  for (const Surroundings::Road& road : surroundings.roads) {
    narrowest = std::min(narrowest, road.plotted->width);
  }
  // A walk clears only the near half of its roads. Any part of a road may reach across a narrower
  // one.
  std::vector<Ring> overlapping;
  for (const Surroundings::Road& road : surroundings.roads) {
    boundary.roads.push_back({road.plotted->id,
                              GradeRoad(*road.plotted, terrain, road.degree_a, road.degree_b),
                              road.bounds_face});
    if (road.plotted->width == narrowest) continue;
    const Roadway whole =
        RoadwayAlong(road.plotted->points, road.plotted->width - kKerbTolerance / 2);
    overlapping.push_back(KerbCurve({{{&whole, true}, {&whole, false}}}));
    std::ranges::reverse(overlapping.back());
  }

  std::vector<Rail> rails;
  std::vector<Ring> curves;
  std::vector<Ring> whole_face;
  for (const auto& sides : surroundings.face->walks) {
    const std::vector<RoadwaySide> walk = boundary.Walk(sides);
    rails.push_back(CentreRail(walk));
    curves.push_back(KerbCurve(walk));
    Ring& centre_line = whole_face.emplace_back();
    for (const RailPoint& point : rails.back()) centre_line.push_back(point.at.xy());
  }
  if (boundary.horizon) curves.push_back(RingOf(*boundary.horizon));
  std::vector<Ring> kerbs = RingsOf(Subtract(curves, overlapping));
  if (boundary.horizon) kerbs.erase(kerbs.begin());
  boundary.carriageway = Pave(rails, kerbs, kKerbTolerance);
  if (boundary.horizon) return boundary;

  const std::vector<Ring> wet = WetArea(terrain, surroundings.face->bounds.Grown(kShoreMargin));
  boundary.near_water = !wet.empty();
  if (boundary.near_water) boundary.water = Intersect(wet, whole_face);
  return boundary;
}

}  // namespace citygen
