#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/rpc/handlers.h"

namespace citygen::server {
namespace {

constexpr double kMaxRadius = 1000;
constexpr double kMaxCoordinate = 2e7;
// No road is wider, so nothing further off than this and the radius can be picked.
constexpr double kMaxRoadWidth = 40;

void Convert(Vec3 point, v1::Point3& out) {
  out.set_x(point.x);
  out.set_y(point.y);
  out.set_z(point.z);
}

void Convert(const Ring& ring, v1::PlanRing& out) {
  for (const Vec2 corner : ring) {
    v1::Point& point = *out.add_points();
    point.set_x(corner.x);
    point.set_y(corner.y);
  }
}

void Convert(const Polygon& polygon, v1::PlanPolygon& out) {
  for (const Ring& ring : polygon) Convert(ring, *out.add_rings());
}

void Convert(const Plan::Street& street, v1::PlanStreet& out) {
  for (const Vec3 point : street.points) Convert(point, *out.add_points());
  out.set_width(street.width);
  out.set_bridge(street.bridge);
}

void Convert(const Plan::Lot& lot, v1::PlanLot& out) {
  out.set_id(lot.id);
  out.set_built(lot.built);
  Convert(lot.ring, *out.mutable_outline());
}

void Convert(const Plan::Building& building, v1::PlanBuilding& out) {
  out.set_id(building.id);
  out.set_lot_id(building.lot);
  Convert(building.footprint, *out.mutable_footprint());
  for (const Ring& foot : building.more_rings) Convert(foot, *out.add_other_footprints());
  out.set_base(building.base);
  out.set_height(building.height);
  out.set_model(building.model);
}

v1::CellPlan CellPlanOf(const Plan& plan) {
  v1::CellPlan out;
  for (const Plan::Cell& cell : plan.cells) {
    out.set_cell_id(Raw(cell.id));
    out.set_preset(cell.preset);
    Convert(cell.polygon, *out.mutable_boundary());
  }
  for (const Plan::Street& street : plan.streets) Convert(street, *out.add_streets());
  for (const Plan::Block& block : plan.blocks) Convert(block.polygon, *out.add_blocks());
  for (const Plan::Lot& lot : plan.lots) Convert(lot, *out.add_lots());
  for (const Plan::Building& building : plan.buildings) Convert(building, *out.add_buildings());
  for (const Polygon& water : plan.water) Convert(water, *out.add_water());
  return out;
}

template <typename Point>
double DistanceToKerb(const std::vector<Point>& line, double width, Vec2 p) {
  double least = kInfinity;
  for (size_t i = 1; i < line.size(); ++i) {
    least = std::min(least,
                     DistanceToSegment({line[i - 1].x, line[i - 1].y}, {line[i].x, line[i].y}, p));
  }
  return least - width / 2;
}

// Keeps the least of the distances that are within their reach.
struct Nearest {
  bool Take(double distance, double reach) {
    if (distance > reach || distance >= least) return false;
    least = distance;
    return true;
  }
  double least = kInfinity;
};

void PickNetwork(const CityModel& model, Vec2 p, double radius, v1::PickResponse& response) {
  const Box near = Box::Of(p, p).Grown(radius + kMaxRoadWidth);
  Nearest road_found;
  std::map<uint64_t, double> half_widths;
  for (const auto& road : model.RoadsNear(near)) {
    if (road_found.Take(DistanceToKerb(road->points, road->width, p), radius)) {
      response.set_road_id(Raw(road->id));
    }
    for (const NodeId end : {road->node_a, road->node_b}) {
      half_widths[Raw(end)] = std::max(half_widths[Raw(end)], road->width / 2);
    }
  }
  Nearest node_found;
  for (const auto& node : model.NodesIn(near)) {
    if (node_found.Take(Distance(Vec2{node->x(), node->y()}, p),
                        std::max(radius, half_widths[node->id()]))) {
      response.set_node_id(node->id());
    }
  }
}

void PickInCell(const Plan& plan, Vec2 p, double radius, v1::PickResponse& response) {
  Nearest found;
  for (const Plan::Street& street : plan.streets) {
    if (!found.Take(DistanceToKerb(street.points, street.width, p), radius)) continue;
    response.clear_street();
    Convert(street, *response.mutable_street());
  }
  const auto lot =
      std::ranges::find_if(plan.lots, [p](const auto& each) { return Contains(each.ring, p); });
  if (lot != plan.lots.end()) Convert(*lot, *response.mutable_lot());
  const auto building = std::ranges::find_if(plan.buildings, [p](const auto& each) {
    return Contains(each.footprint, p) || Contains(each.more_rings, p);
  });
  if (building != plan.buildings.end()) Convert(*building, *response.mutable_building());
}

}  // namespace

absl::Status Handle(const Exchange& exchange, v1::GetCellPlanRequest& request) {
  ASSIGN_OR_RETURN(const SessionPtr session, exchange.Open(request.city_id()));
  ASSIGN_OR_RETURN(SliceToken token, SliceToken::Parse(request.page_token(), session->key()));
  ASSIGN_OR_RETURN(const Version version, session->At(token.revision, exchange.job));
  token.revision = version.revision;
  const CityPages& pages = session->hub().pages();
  ASSIGN_OR_RETURN(const std::optional<Plan> plan,
                   pages.CellPlan(*pages.Open(version), CellId{request.cell_id()}, exchange.job));
  if (!plan) return absl::NotFoundError(absl::StrCat("there is no cell ", request.cell_id()));
  v1::GetCellPlanResponse response;
  response.set_revision(version.revision);
  response.set_next_page_token(token.Fill(CellPlanOf(*plan), *response.mutable_plan()));
  return exchange.Reply(response);
}

absl::Status Handle(const Exchange& exchange, v1::GetRoadPlanRequest& request) {
  ASSIGN_OR_RETURN(const SessionPtr session, exchange.Open(request.city_id()));
  ASSIGN_OR_RETURN(SliceToken token, SliceToken::Parse(request.page_token(), session->key()));
  ASSIGN_OR_RETURN(const Version version, session->At(token.revision, exchange.job));
  token.revision = version.revision;
  const auto road = version.model.FindRoad(RoadId{request.road_id()});
  if (!road) return absl::NotFoundError(absl::StrCat("there is no road ", request.road_id()));
  v1::RoadPlan plan;
  plan.set_road_id(request.road_id());
  plan.set_width(road->width);
  const Terrain& terrain = *version.model.terrain();
  for (const Vec2 p : road->points) {
    Convert(Vec3{p.x, p.y, std::max(terrain.Height(p), terrain.WaterLevel(p))}, *plan.add_points());
  }
  v1::GetRoadPlanResponse response;
  response.set_revision(version.revision);
  response.set_next_page_token(token.Fill(plan, *response.mutable_plan()));
  return exchange.Reply(response);
}

absl::Status Handle(const Exchange& exchange, v1::PickRequest& request) {
  const Vec2 p = {request.x(), request.y()};
  if (!(std::abs(p.x) <= kMaxCoordinate && std::abs(p.y) <= kMaxCoordinate)) {
    return absl::InvalidArgumentError("x and y must be from -20,000,000 to 20,000,000 m");
  }
  if (!(request.radius() >= 0 && request.radius() <= kMaxRadius)) {
    return absl::InvalidArgumentError("radius must be from 0 to 1,000 m");
  }
  ASSIGN_OR_RETURN(const SessionPtr session, exchange.Open(request.city_id()));
  const CityPages& pages = session->hub().pages();
  const ServedRevisionPtr newest = pages.newest();
  const CityModel& model = newest->pages->model();
  v1::PickResponse response;
  response.set_revision(newest->revision);
  response.set_terrain_height(model.terrain()->Height(p));
  PickNetwork(model, p, request.radius(), response);
  if (const auto cell = model.CellAt(p)) {
    response.set_cell_id(Raw(cell->id));
    ASSIGN_OR_RETURN(const std::optional<Plan> plan,
                     pages.CellPlan(*newest->pages, cell->id, exchange.job));
    if (plan) PickInCell(*plan, p, request.radius(), response);
  }
  return exchange.Reply(response);
}

}  // namespace citygen::server
