#include "core/endless/endless_network.h"

#include "core/document/presets.h"
#include "core/endless/endless_rules.h"
#include "core/endless/preset_field.h"
#include "core/network/anchor.h"
#include "core/network/cells.h"

namespace citygen {
namespace {

constexpr double kDefaultCentreSpacing = 6000;

// The share of its swerves that `line` can keep inside the corridor: 1 if it is inside as it is.
double ShareThatFits(const Corridor& corridor, const Polyline& line) {
  const Vec2 chord = line.back() - line.front();
  // Along the edge, from 0 to 1, and to its left.
  const auto local = [&](Vec2 p) {
    return Vec2{Dot(chord, p - line.front()), Cross(chord, p - line.front())} /
           LengthSquared(chord);
  };
  double share = 1;
  for (size_t i = 1; i + 1 < line.size(); ++i) {
    const Vec2 p = local(line[i]);
    if (p.x <= local(line[i - 1]).x || p.x >= 1) return 0;
    const Vec2 tip = local(p.y > 0 ? corridor.left : corridor.right);
    const double room = std::abs(tip.y) * std::min(p.x / tip.x, (1 - p.x) / (1 - tip.x));
    if (std::abs(p.y) > room) share = std::min(share, room / std::abs(p.y));
  }
  return share;
}

}  // namespace

EndlessNetwork::EndlessNetwork(std::shared_ptr<const v1::City> settings,
                               std::shared_ptr<const Terrain> terrain,
                               const GeneratedNetwork* earlier)
    : settings_(std::move(settings)), terrain_(std::move(terrain)) {
  const auto* known = dynamic_cast<const EndlessNetwork*>(earlier);
  faces_ =
      known != nullptr && !RedrawsRoads(*known->settings_, *settings_)
          ? known->faces_
          : std::make_shared<const GridFaces>(Key(settings_->seed()).With("junctions"), spacing(),
                                              !settings_->infinite_layout().triangles(), terrain_);
}

double EndlessNetwork::spacing() const { return SpacingOf(*settings_); }

std::shared_ptr<const NodeEntry> EndlessNetwork::Node(NodeId id) const {
  const auto squares = DecodePair(Raw(id));
  if (!squares || squares->first != squares->second) return nullptr;
  const GridVertex point = faces_->grid().PointOf(squares->first);
  NodeEntry node = {{}, point.at};
  for (const GridVertex& neighbour : faces_->grid().Neighbours(point.square)) {
    const GridEdge edge = {point, neighbour};
    if (faces_->IsRoad(edge)) node.roads.push_back(RoadId{edge.forwards().code()});
  }
  if (node.roads.empty()) return nullptr;
  std::ranges::sort(node.roads);
  node.record.set_id(Raw(id));
  SetPosition(point.at, node.record);
  return std::make_shared<const NodeEntry>(std::move(node));
}

std::optional<GridEdge> EndlessNetwork::FindRoadEdge(RoadId id) const {
  const auto edge = faces_->grid().FindEdge(Raw(id));
  return edge && edge->forward() && faces_->IsRoad(*edge) ? edge : std::nullopt;
}

// It adapts to the terrain if that keeps it in its corridor. Else it is held to a flatter curve,
// and a bridge to a straight line.
RoadEntry EndlessNetwork::MakeRoad(const GridEdge& edge) const {
  const Vec2 a = edge.from.at;
  const Vec2 b = edge.to.at;
  v1::Road record;
  record.set_id(edge.code());
  record.set_node_a(SquareCode(edge.from.square));
  record.set_node_b(SquareCode(edge.to.square));
  const auto entry = [&] {
    return RoadEntry{
        record, std::make_shared<const PlottedRoad>(PlotRoad(record, *settings_, *terrain_, a, b))};
  };
  Polyline line = {a, b};
  if (faces_->WetSpan(edge) == 0) {
    RoadEntry adaptive = entry();
    const double share = ShareThatFits(faces_->CorridorOf(edge), adaptive.plot->points);
    if (share == 1) return adaptive;
    if (share > 0) line = adaptive.plot->points;
    for (Vec2& p : line) p = Lerp(Lerp(a, b, NearestFraction(a, b, p)), p, share);
  }
  SetCourse(line, record);
  return entry();
}

std::shared_ptr<const RoadEntry> EndlessNetwork::Road(RoadId id) const {
  return roads_.Get(Raw(id), [&] {
    const auto edge = FindRoadEdge(id);
    return edge ? std::make_shared<const RoadEntry>(MakeRoad(*edge)) : nullptr;
  });
}

std::shared_ptr<const Flanks> EndlessNetwork::FlanksOf(RoadId id) const {
  const auto edge = FindRoadEdge(id);
  if (!edge) return nullptr;
  return std::make_shared<const Flanks>(
      Flanks{CellId{faces_->LeftOf(edge->reversed())->code}, CellId{faces_->LeftOf(*edge)->code}});
}

CellEntry EndlessNetwork::MakeCell(const GridFace& face) const {
  std::vector<RoadSide> sides;
  sides.reserve(face.sides.size());
  for (const GridEdge& edge : face.sides) {
    sides.push_back({Road(RoadId{edge.forwards().code()})->plot, edge.forward()});
  }
  EnclosedFace shape = std::move(TraceFaces(std::move(sides)).enclosed.at(0));
  v1::Cell record;
  record.set_id(face.code);
  record.mutable_anchor()->set_direction(DominantDirection(shape.polygon[0]));
  SetPosition(InnerPoint(shape.polygon), *record.mutable_anchor());
  const v1::InfiniteLayout& layout = settings_->infinite_layout();
  const double towns =
      layout.has_centre_spacing() ? layout.centre_spacing() : kDefaultCentreSpacing;
  if (towns > 0) {
    *record.mutable_params() = ParamsAt(Key(settings_->seed()).With("districts"), towns, *terrain_,
                                        PositionOf(record.anchor()));
  }
  auto params = params_.Get(Key().WithBytes(record.params().SerializeAsString()).value(), [&] {
    return std::make_shared<const v1::CellParams>(
        ResolveCellParams(settings_->cell_defaults(), record.params()));
  });
  return PlotCell(std::move(record), std::move(shape), std::move(params));
}

std::shared_ptr<const CellEntry> EndlessNetwork::Cell(CellId id) const {
  return cells_.Get(Raw(id), [&]() -> std::shared_ptr<const CellEntry> {
    const auto edge = faces_->grid().FindEdge(Raw(id));
    const auto face = edge ? faces_->LeftOf(*edge) : nullptr;
    if (face == nullptr || face->code != Raw(id)) return nullptr;
    return std::make_shared<const CellEntry>(MakeCell(*face));
  });
}

std::vector<NodeId> EndlessNetwork::NodesIn(const Box& box) const {
  std::vector<NodeId> ids;
  for (const uint64_t code : faces_->PointsIn(box)) ids.push_back(NodeId{code});
  return ids;
}

std::vector<RoadId> EndlessNetwork::RoadsNear(const Box& box) const {
  std::vector<RoadId> ids;
  for (const uint64_t code : faces_->RoadsNear(box)) {
    if (Road(RoadId{code})->plot->bounds.Meets(box)) ids.push_back(RoadId{code});
  }
  return ids;
}

std::vector<CellId> EndlessNetwork::CellsIn(const Box& box) const {
  std::vector<CellId> ids;
  for (const uint64_t code : faces_->FacesNear(box)) {
    if (Cell(CellId{code})->plot->face.bounds.Meets(box)) ids.push_back(CellId{code});
  }
  return ids;
}

}  // namespace citygen
