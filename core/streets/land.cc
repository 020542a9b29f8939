#include "core/streets/land.h"

#include <algorithm>
#include <map>

#include "core/geometry/clip.h"
#include "core/geometry/contour.h"
#include "core/geometry/offset.h"
#include "core/streets/road_profile.h"
#include "core/streets/walk.h"

namespace citygen {
namespace {

bool ComesWithin(const PlottedRoad& a, const PlottedRoad& b, double reach) {
  const Box near_b = b.bounds.Grown(reach);
  for (size_t i = 1; i < a.points.size(); ++i) {
    const Box piece = Box::Of(a.points[i - 1], a.points[i]);
    if (!piece.Meets(near_b)) continue;
    for (size_t j = 1; j < b.points.size(); ++j) {
      if (piece.Grown(reach).Meets(Box::Of(b.points[j - 1], b.points[j])) &&
          DistanceBetweenSegments(a.points[i - 1], a.points[i], b.points[j - 1], b.points[j]) <
              reach) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace

Surroundings SurroundingsOf(const Face& face, const CityModel& model, std::optional<Box> horizon) {
  std::map<RoadId, Surroundings::Road> roads;
  for (const auto& walk : face.walks) {
    for (const RoadSide& side : walk) roads[side.road->id] = {side.road, 0, 0, true};
  }
  std::map<RoadId, Surroundings::Road> beyond;
  for (auto& [id, road] : roads) {
    const PlottedRoad& own = *road.plotted;
    for (const auto& other : model.RoadsNear(own.bounds.Grown(kSurroundingsReach))) {
      road.degree_a += (other->node_a == own.node_a) + (other->node_b == own.node_a);
      road.degree_b += (other->node_a == own.node_b) + (other->node_b == own.node_b);
      if (other->width > own.width && !roads.contains(other->id) &&
          ComesWithin(own, *other, (other->width - own.width) / 2)) {
        beyond[other->id] = {other};
      }
    }
  }
  roads.merge(beyond);

  Surroundings surroundings = {&face, horizon, {}, face.key.With(model.terrain()->key())};
  if (horizon) surroundings.key = surroundings.key.With(horizon->min).With(horizon->max);
  for (auto& [id, road] : roads) {
    road.degree_a = std::min(road.degree_a, 3);
    road.degree_b = std::min(road.degree_b, 3);
    surroundings.key =
        surroundings.key.With(road.plotted->key).With(road.degree_a).With(road.degree_b);
    surroundings.roads.push_back(std::move(road));
  }
  return surroundings;
}

std::vector<Ring> WetArea(const Terrain& terrain, const Box& box) {
  if (!terrain.has_water() || box.empty()) return {};
  return NegativeArea([&](Vec2 p) { return terrain.Height(p) - terrain.WaterLevel(p); }, box,
                      kShoreSpacing);
}

std::vector<RoadwaySide> Land::Walk(std::span<const RoadSide> sides) const {
  std::vector<RoadwaySide> walk;
  walk.reserve(sides.size());
  for (const RoadSide& side : sides) {
    const auto road = std::ranges::lower_bound(roads, side.road->id, {}, &Road::id);
    walk.push_back({&road->roadway, side.forward});
  }
  return walk;
}

Land MakeLand(const Surroundings& surroundings, const Terrain& terrain) {
  Land land = {surroundings.horizon};
  double narrowest = kInfinity;
  for (const Surroundings::Road& road : surroundings.roads) {
    narrowest = std::min(narrowest, road.plotted->width);
  }
  // A walk clears only the near half of its roads. Any part of a road may reach across a narrower
  // one.
  std::vector<Ring> overlapping;
  for (const Surroundings::Road& road : surroundings.roads) {
    land.roads.push_back({road.plotted->id,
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
    const std::vector<RoadwaySide> walk = land.Walk(sides);
    rails.push_back(CentreRail(walk));
    curves.push_back(KerbCurve(walk));
    Ring& centre_line = whole_face.emplace_back();
    for (const RailPoint& point : rails.back()) centre_line.push_back(point.at.xy());
  }
  if (land.horizon) {
    curves.push_back(RingOf(*land.horizon));
    whole_face.push_back(curves.back());
  }

  std::vector<Ring> kerbs = RingsOf(Subtract(curves, overlapping));
  if (land.horizon) kerbs.erase(kerbs.begin());
  land.carriageway = Pave(rails, kerbs, kKerbTolerance);
  const std::vector<Ring> wet =
      WetArea(terrain, land.horizon.value_or(surroundings.face->bounds).Grown(kShoreMargin));
  land.near_water = !wet.empty();
  if (land.near_water) land.water = Intersect(wet, whole_face);
  return land;
}

}  // namespace citygen
