#include "core/network/joiner.h"

#include "core/base/status.h"
#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"
#include "core/network/centre_line.h"

namespace citygen {
namespace {

// How many contacts settling mends before it gives up, when `roads` were added: a few for each, or
// those of a grid of long roads.
size_t ContactBudget(size_t roads) {
  return 5000 + 20 * roads + std::min<size_t>(roads * roads / 4, 50'000);
}

// A split road adapts again if that moves it by less than this many metres.
constexpr double kUnseenShift = 0.05;

bool EndsAt(const PlottedRoad& road, NodeId node) {
  return road.node_a == node || road.node_b == node;
}

}  // namespace

NodeId Joiner::Place(Vec2 p, double snap_distance) {
  const auto road = network_.NearestRoad(Snap(p), std::max(snap_distance, kNodeClearance));
  auto node = network_.NearestNode(Snap(p), std::max(snap_distance, kNodeSpacing));
  if (!node && road) {
    p = Snap(NearestPlace(network_.roads()[*road].plot->points, p).point);
    node = network_.NearestNode(p, kNodeSpacing);
  }
  if (node) {
    Note(v1::SNAP_KIND_NODE, *node);
    return *node;
  }
  const NodeId added = network_.AddNode(p);
  if (road) Attach(added, *road);
  return added;
}

void Joiner::Attach(NodeId node, RoadId road) {
  Note(v1::SNAP_KIND_ROAD, node, road);
  Split(road, node);
}

void Joiner::Add(const v1::Road& record, double snap_distance) {
  network_.PutRoad(record);
  RoadId rest{record.id()};
  unchecked_.insert(rest);
  added_.insert(rest);
  if (snap_distance == 0) return;

  const auto road = network_.roads()[rest].plot;
  std::vector<std::pair<double, NodeId>> on_the_way;
  for (const NodeId id : network_.NodesIn(road->bounds.Grown(snap_distance))) {
    const Vec2 at = network_.nodes()[id].at;
    const LinePlace place = NearestPlace(road->points, at);
    const double from_ends = std::min(Distance(place.point, road->points.front()),
                                      Distance(place.point, road->points.back()));
    // A node beside an end is not on the way.
    if (place.distance < snap_distance && from_ends > 2 * place.distance && !EndsAt(*road, id)) {
      on_the_way.emplace_back(PolylineLength(Cut(road->points, place).first), id);
    }
  }
  std::ranges::sort(on_the_way);
  double passed = -kInfinity;
  for (const auto& [along, id] : on_the_way) {
    if (along - passed < snap_distance) continue;
    passed = along;
    Note(v1::SNAP_KIND_THROUGH_NODE, id);
    rest = Split(rest, id, /*bend=*/true);
  }
}

RoadId Joiner::Split(RoadId id, NodeId node, bool bend) {
  const RoadEntry whole = network_.roads()[id];
  const Vec2 at = network_.nodes()[node].at;
  const Polyline& line = whole.plot->points;
  auto [before, after] = Cut(line, NearestPlace(line, at));

  v1::Road first = whole.record;
  first.set_node_b(Raw(node));
  SetCourse(bend ? Bend(before, line.front(), at) : before, first);
  v1::Road second = whole.record;
  const RoadId second_id = network_.NewRoadId();
  second.set_id(Raw(second_id));
  second.set_node_a(Raw(node));
  SetCourse(bend ? Bend(after, at, line.back()) : after, second);
  network_.PutRoad(std::move(first));
  network_.PutRoad(std::move(second));

  if (const Flanks* flanks = network_.flanks.Find(id)) network_.flanks.Put(second_id, *flanks);
  if (added_.contains(id)) added_.insert(second_id);
  unchecked_.insert({id, second_id});
  reshaped_.insert({id, second_id});
  // A third road may pass the new junction too closely.
  for (const RoadId near : network_.RoadsNear(Box{at, at}.Grown(kNodeClearance))) {
    unchecked_.insert(near);
  }
  return second_id;
}

bool Joiner::Straighten(RoadId id) {
  v1::Road record = network_.roads()[id].record;
  if (record.has_course()) return false;
  record.mutable_course()->set_held(true);
  network_.PutRoad(std::move(record));
  unchecked_.insert(id);
  reshaped_.insert(id);
  return true;
}

void Joiner::Resolve(const PlottedRoad& road, const Contact& contact) {
  if (contact.kind == Contact::kNode) {
    Note(v1::SNAP_KIND_THROUGH_NODE, contact.node, added_.contains(road.id) ? RoadId{} : road.id);
    Split(road.id, contact.node);
    return;
  }
  const auto age = [&](RoadId id) { return std::pair(added_.contains(id), id); };
  RoadId older = road.id;
  RoadId newer = contact.road;
  if (age(newer) < age(older)) std::swap(older, newer);
  if (contact.kind == Contact::kTwin) {
    network_.EraseRoad(newer);
    return;
  }
  // Adaptive roads that leave a node at a narrow angle may wander across each other.
  const auto other = network_.roads()[contact.road].plot;
  const bool neighbours = EndsAt(*other, road.node_a) || EndsAt(*other, road.node_b);
  if (neighbours && (Straighten(newer) || Straighten(older))) return;

  // A road that crosses itself is cut on its loop, and the halves then cross each other.
  const Vec2 at = Snap(contact.loop);
  const auto near = network_.NearestNode(at, kNodeSpacing);
  const NodeId junction = near ? *near : network_.AddNode(at);
  Note(v1::SNAP_KIND_CROSSING, junction, older);
  if (!EndsAt(road, junction)) Split(road.id, junction);
  if (other->id != road.id && !EndsAt(*other, junction)) Split(other->id, junction);
}

void Joiner::Release(RoadId id) {
  const RoadEntry* held = network_.roads().Find(id);
  if (held == nullptr || !held->record.course().held()) return;
  v1::Road record = held->record;
  record.clear_course();
  const auto plot = network_.Plot(record);
  if ((added_.contains(id) || Separation(plot->points, held->plot->points) < kUnseenShift) &&
      !FindContact(network_, *plot)) {
    network_.PutRoad(std::move(record));
  }
}

absl::Status Joiner::Settle() {
  size_t budget = ContactBudget(added_.size());
  while (!unchecked_.empty()) {
    const RoadId id = *unchecked_.begin();
    const RoadEntry* entry = network_.roads().Find(id);
    const auto road = entry != nullptr ? entry->plot : nullptr;
    const auto contact = road != nullptr ? FindContact(network_, *road) : std::nullopt;
    if (!contact) {
      unchecked_.erase(id);
    } else if (budget-- == 0) {
      return Prefixed("the roads are too tangled to join: ", Refusal(id, *contact));
    } else {
      Resolve(*road, *contact);
    }
  }
  for (const RoadId id : reshaped_) Release(id);
  reshaped_.clear();
  added_.clear();
  return absl::OkStatus();
}

void Joiner::Note(v1::SnapKind kind, NodeId node, RoadId road) {
  v1::Snap& snap = snaps_.emplace_back();
  snap.set_kind(kind);
  snap.set_node_id(Raw(node));
  snap.set_road_id(Raw(road));
  SetPosition(PositionOf(network_.nodes()[node].record), *snap.mutable_position());
}

}  // namespace citygen
