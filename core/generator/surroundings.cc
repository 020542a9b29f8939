#include "core/generator/surroundings.h"

#include <map>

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
  // One search serves a cell of few roads, which matters where searching generates them.
  constexpr size_t kFewRoads = 32;
  const bool few = !horizon && roads.size() <= kFewRoads;
  std::vector<std::shared_ptr<const PlottedRoad>> near;
  if (few) near = model.RoadsNear(face.bounds.Grown(kSurroundingsReach));
  std::map<RoadId, Surroundings::Road> beyond;
  for (auto& [id, road] : roads) {
    const PlottedRoad& own = *road.plotted;
    const Box reach = own.bounds.Grown(kSurroundingsReach);
    if (!few) near = model.RoadsNear(reach);
    for (const auto& other : near) {
      if (!other->bounds.Meets(reach)) continue;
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

}  // namespace citygen
