#include "core/records/face_plan.h"

#include <map>

#include "citygen/v1/params.pb.h"
#include "core/base/assert.h"
#include "core/geometry/tolerances.h"
#include "core/models/model.h"
#include "core/streets/road_profile.h"

namespace citygen {
namespace {

void AddCell(const FaceRecords& face, Plan& plan) {
  const PlottedCell& cell = *face.cell;
  plan.cells.push_back({cell.id, cell.params->preset(), cell.polygon});
  for (const Roadway& roadway : face.layout->streets.streets) {
    Plan::Street& street =
        plan.streets.emplace_back(Plan::Street{.width = roadway.width, .cell = cell.id});
    for (const Station& station : roadway.stations) {
      if (station.bend) street.points.push_back(station.at);
    }
  }
  for (const BuiltBlock& built : face.blocks) {
    for (Polygon& polygon : built.block->DryLand())
      plan.blocks.push_back({cell.id, std::move(polygon)});
    auto building = built.buildings->begin();
    for (const Lot& lot : *built.lots) {
      const bool is_built = building != built.buildings->end() && building->lot == lot.id;
      plan.lots.push_back({lot.id, cell.id, is_built, {lot.ring.begin(), lot.ring.end()}});
      for (; building != built.buildings->end() && building->lot == lot.id; ++building) {
        plan.buildings.push_back(InPlan(*building, cell.id));
      }
    }
    CITYGEN_ASSERT(building == built.buildings->end());  // They are in the order of their lots.
  }
  plan.water.insert(plan.water.end(), face.boundary->water.begin(), face.boundary->water.end());
}

// Parts the road at the streets that join it and at the ends of its bridges. Where two joins become
// one, `moved` says where the second went.
void AddPrimaryRoad(const PlottedRoad& road, std::span<const Vec3> joins, const Terrain& terrain,
                    std::map<Vec2, Vec3>& moved, Plan& plan) {
  struct Point {
    double along;
    Vec3 at;
    bool join;
  };
  const std::vector<Station> stations = GradeRoad(road, terrain, 2, 2).stations;
  std::vector<Point> points;
  for (const Station& station : stations) {
    if (station.bend) points.push_back({station.along, station.at, false});
  }
  for (const Vec3& join : joins) {
    const Station* piece = &*std::min_element(
        stations.begin(), stations.end() - 1, [&](const Station& a, const Station& b) {
          return DistanceToSegment(a.at.xy(), (&a)[1].at.xy(), join.xy()) <
                 DistanceToSegment(b.at.xy(), (&b)[1].at.xy(), join.xy());
        });
    points.push_back({piece->along + Distance(piece->at.xy(), join.xy()), join, true});
  }
  std::ranges::stable_sort(points, {}, &Point::along);

  std::vector<Point> kept = {points[0]};
  for (const Point& point : std::span(points).subspan(1)) {
    Point& last = kept.back();
    if (point.along - last.along >= kSameJunction || !(point.join || last.join)) {
      kept.push_back(point);
    } else if (!last.join) {
      last = point;
    } else if (point.join) {
      moved[point.at.xy()] = last.at;
    }
  }
  for (size_t i = 1; i < kept.size(); ++i) {
    const bool bridge = IsWet(terrain, kept[i - 1].at.xy(), kept[i].at.xy());
    if (i == 1 || kept[i - 1].join || plan.streets.back().bridge != bridge) {
      plan.streets.push_back({{kept[i - 1].at}, road.width, true, bridge, road.id});
    }
    plan.streets.back().points.push_back(kept[i].at);
  }
}

}  // namespace

Plan::Building InPlan(const Building& building, CellId cell) {
  const Convex& body = building.body.plan;
  Plan::Building listed = {building.id,
                           building.lot,
                           cell,
                           building.feet ? building.feet->front() : Ring(body.begin(), body.end()),
                           building.base,
                           building.top - building.base,
                           building.model ? building.model->name : ""};
  if (building.feet) listed.more_rings.assign(building.feet->begin() + 1, building.feet->end());
  return listed;
}

Plan PlanOf(const FaceRecords& cell) {
  Plan plan;
  AddCell(cell, plan);
  return plan;
}

void AddToPlan(std::span<const FaceRecords* const> cells,
               std::span<const std::shared_ptr<const PlottedRoad>> roads, const Terrain& terrain,
               Plan& plan) {
  std::map<RoadId, std::vector<Vec3>> joins;
  for (const FaceRecords* cell : cells) {
    AddCell(*cell, plan);
    for (const Streets::Join& join : cell->layout->streets.joins)
      joins[join.road].push_back(join.at);
  }
  std::map<Vec2, Vec3> moved;
  for (const auto& road : roads) AddPrimaryRoad(*road, joins[road->id], terrain, moved, plan);
  for (Plan::Street& street : plan.streets) {
    const auto join = moved.find(street.points.back().xy());
    if (!street.primary && join != moved.end()) street.points.back() = join->second;
  }
}

}  // namespace citygen
