#include "core/network/network.h"

#include "core/base/assert.h"
#include "core/document/presets.h"
#include "core/geometry/predicates.h"
#include "core/network/adaptive_road.h"
#include "core/network/centre_line.h"

namespace citygen {

std::optional<NodeId> Network::NearestNode(Vec2 p, double radius, NodeId except) const {
  std::optional<NodeId> nearest;
  for (const NodeId id : NodesIn(Box{p, p}.Grown(radius))) {
    const double distance = Distance(nodes_[id].at, p);
    if (id == except || distance >= radius) continue;
    radius = distance;
    nearest = id;
  }
  return nearest;
}

std::optional<RoadId> Network::NearestRoad(Vec2 p, double radius, NodeId except) const {
  std::optional<RoadId> nearest;
  for (const RoadId id : RoadsNear(Box{p, p}.Grown(radius))) {
    const PlottedRoad& road = *roads_[id].plot;
    if (road.node_a == except || road.node_b == except) continue;
    const double distance = NearestPlace(road.points, p).distance;
    if (distance >= radius) continue;
    radius = distance;
    nearest = id;
  }
  return nearest;
}

CellId Network::CellAt(Vec2 p) const {
  for (const CellId id : CellsIn({p, p})) {
    if (Contains(cells_.Share(id)->plot->polygon, p)) return id;
  }
  return {};
}

uint64_t Network::LastOf(uint64_t last, uint64_t id) const {
  return generated_ != nullptr && id >= kFirstGeneratedId ? last : std::max(last, id);
}

void Network::Unindex(NodeId id) {
  if (const NodeEntry* old = nodes_.Own(id)) node_index_.Erase(Raw(id), {old->at, old->at});
}

void Network::Unindex(RoadId id) {
  if (const RoadEntry* old = roads_.Own(id)) road_index_.Erase(Raw(id), old->plot->bounds);
}

void Network::Unindex(CellId id) {
  const CellEntry* old = cells_.Own(id);
  if (old == nullptr) return;
  if (old->plot != nullptr) cell_index_.Erase(Raw(id), old->plot->face.bounds);
  buildings_ -= old->buildings;
  street_load_ -= old->street_load;
}

void Network::StoreNode(NodeEntry entry) {
  const NodeId id{entry.record.id()};
  if (const NodeEntry* old = nodes_.Own(id); old == nullptr || old->at != entry.at) {
    Unindex(id);
    node_index_.Insert(Raw(id), {entry.at, entry.at});
  }
  nodes_.Put(id, std::move(entry));
}

void Network::PutNode(v1::Node record) {
  const NodeId id{record.id()};
  SetPosition(PositionOf(record), record);
  const Vec2 at = Snap(PositionOf(record));
  NodeEntry entry = {std::move(record), at};
  if (const NodeEntry* old = nodes_.Find(id)) entry.roads = old->roads;
  StoreNode(std::move(entry));
  last_ids.set_node(LastOf(last_ids.node(), Raw(id)));
}

NodeId Network::AddNode(Vec2 p) {
  v1::Node record;
  record.set_id(last_ids.node() + 1);
  SetPosition(p, record);
  PutNode(std::move(record));
  return NodeId{last_ids.node()};
}

void Network::EraseNode(NodeId id) {
  CITYGEN_ASSERT(nodes_.Find(id) == nullptr || nodes_[id].roads.empty());
  Unindex(id);
  nodes_.Erase(id);
}

std::shared_ptr<const PlottedRoad> Network::Plot(const v1::Road& record) const {
  PlottedRoad road = PlotRoad(record, *settings, *terrain, nodes_[NodeId{record.node_a()}].at,
                              nodes_[NodeId{record.node_b()}].at);
  const RoadEntry* old = roads_.Find(road.id);
  if (old != nullptr && old->plot->key == road.key && old->plot->node_a == road.node_a &&
      old->plot->node_b == road.node_b) {
    return old->plot;
  }
  return std::make_shared<const PlottedRoad>(std::move(road));
}

void Network::Link(const PlottedRoad& road, bool attach) {
  for (const NodeId end : {road.node_a, road.node_b}) {
    NodeEntry node = nodes_[end];
    std::erase(node.roads, road.id);
    if (attach) node.roads.insert(std::ranges::lower_bound(node.roads, road.id), road.id);
    StoreNode(std::move(node));
  }
}

void Network::PutRoad(v1::Road record) {
  if (record.params().ByteSizeLong() == 0) record.clear_params();
  const auto plot = Plot(record);
  const RoadEntry* old = roads_.Find(plot->id);
  if (old == nullptr || old->plot != plot) {
    if (old != nullptr) Link(*old->plot, false);
    Link(*plot, true);
  }
  if (const RoadEntry* own = roads_.Own(plot->id); own == nullptr || own->plot != plot) {
    Unindex(plot->id);
    road_index_.Insert(Raw(plot->id), plot->bounds);
  }
  roads_.Put(plot->id, {std::move(record), plot});
  last_ids.set_road(LastOf(last_ids.road(), Raw(plot->id)));
}

void Network::EraseRoad(RoadId id) {
  Link(*roads_[id].plot, false);
  Unindex(id);
  roads_.Erase(id);
  flanks.Erase(id);
}

RoadId Network::NewRoadId() {
  last_ids.set_road(last_ids.road() + 1);
  return RoadId{last_ids.road()};
}

void Network::PutCell(CellEntry entry) {
  const CellId id{entry.record.id()};
  if (entry.record.params().ByteSizeLong() == 0) entry.record.clear_params();
  Unindex(id);
  if (entry.plot != nullptr) cell_index_.Insert(Raw(id), entry.plot->face.bounds);
  buildings_ += entry.buildings;
  street_load_ += entry.street_load;
  cells_.Put(id, std::move(entry));
  last_ids.set_cell(LastOf(last_ids.cell(), Raw(id)));
}

void Network::PutCellRecord(v1::Cell record) {
  const CellEntry* old = cells_.Find(CellId{record.id()});
  CellEntry entry = old != nullptr ? *old : CellEntry();
  entry.record = std::move(record);
  PutCell(std::move(entry));
}

void Network::EraseCell(CellId id) {
  Unindex(id);
  cells_.Erase(id);
}

CellId Network::NewCellId() {
  last_ids.set_cell(last_ids.cell() + 1);
  return CellId{last_ids.cell()};
}

v1::RoadParams SearchOf(const v1::City& settings, const v1::Road& road) {
  v1::RoadParams params = ResolveRoadParams(settings.road_defaults(), road.params());
  params.clear_width();
  params.clear_cross_section();
  return params;
}

PlottedRoad PlotRoad(const v1::Road& record, const v1::City& settings, const Terrain& terrain,
                     Vec2 a, Vec2 b) {
  const v1::RoadParams params = ResolveRoadParams(settings.road_defaults(), record.params());
  PlottedRoad road = {RoadId{record.id()}, NodeId{record.node_a()}, NodeId{record.node_b()},
                      params.width()};
  if (record.has_course()) {
    road.points = Regularise(LineOf(record.course(), a, b), params.segment_size());
  } else {
    AdaptiveCourse course = FindCourse(terrain, params, a, b);
    road.points = std::move(course.points);
    road.samples = std::move(course.samples);
  }
  // An endless city remembers thousands.
  road.points.shrink_to_fit();
  road.samples.shrink_to_fit();
  road.bounds = Bounds(road.points);
  road.key = Key(record.id()).With(road.width).WithArray(road.points).WithArray(road.samples);
  road.cross_section = MakeCrossSection(params.cross_section());
  for (const auto& [start, end, height, grass] : road.cross_section) {
    road.key = road.key.With(start).With(end).With(height).With(grass);
  }
  return road;
}

Polyline LineOf(const v1::Course& course, Vec2 start, Vec2 end) {
  Polyline line = {start};
  for (const v1::Point& point : course.points()) line.push_back(PositionOf(point));
  line.push_back(end);
  return line;
}

void SetCourse(std::span<const Vec2> line, v1::Road& road) {
  const bool held = !IsFixed(road);
  v1::Course& course = *road.mutable_course();
  course.Clear();
  course.set_held(held);
  for (size_t i = 1; i + 1 < line.size(); ++i) SetPosition(Snap(line[i]), *course.add_points());
}

}  // namespace citygen
