// The edits that change the shape of the network. The others are in parameter_edits.cc.

#include "core/city/editor.h"

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/document/error_detail.h"
#include "core/endless/endless_rules.h"
#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"
#include "core/network/centre_line.h"
#include "core/network/refit.h"

namespace citygen {
namespace {

constexpr int kMaxChainPoints = 1000;

template <typename Edit>
double SnapDistance(const Edit& edit) {
  return edit.has_snap_distance() ? edit.snap_distance() : kDefaultSnapDistance;
}

}  // namespace

absl::StatusOr<v1::EditResult> Editor::Apply(const v1::Edit& edit) {
  *result_.mutable_edit() = edit;
  RETURN_IF_ERROR(Dispatch(*result_.mutable_edit()));
  RETURN_IF_ERROR(joiner_.Settle());
  result_.mutable_snaps()->Add(joiner_.snaps().begin(), joiner_.snaps().end());
  return std::move(result_);
}

absl::Status Editor::Dispatch(v1::Edit& edit) {
  switch (edit.kind_case()) {
    case v1::Edit::kAddNode:
      return AddNode(*edit.mutable_add_node());
    case v1::Edit::kMoveNode:
      return MoveNode(*edit.mutable_move_node());
    case v1::Edit::kLabelNode:
      return LabelNode(edit.label_node());
    case v1::Edit::kDeleteNode:
      return DeleteNode(edit.delete_node());
    case v1::Edit::kAddRoad:
      return AddRoad(*edit.mutable_add_road());
    case v1::Edit::kAddChain:
      return AddChain(*edit.mutable_add_chain());
    case v1::Edit::kDeleteRoad:
      return DeleteRoad(edit.delete_road());
    case v1::Edit::kSetRoadParams:
      return SetRoadParams(edit.set_road_params());
    case v1::Edit::kSetRoadCourse:
      return SetRoadCourse(edit.set_road_course());
    case v1::Edit::kSetCellParams:
      return SetCellParams(edit.set_cell_params());
    default:
      return ChangeSettings(edit);
  }
}

absl::StatusOr<NodeId> Editor::FindNode(uint64_t id, const std::string& field) const {
  const NodeId node = aliases_.contains(id) ? aliases_.at(id) : NodeId{id};
  if (network_.nodes().Find(node) != nullptr) return node;
  return Missing(field, "node", id, network_.nodes(), network_.last_ids.node());
}

absl::StatusOr<RoadEntry> Editor::FindRoad(uint64_t id) const {
  if (const RoadEntry* road = network_.roads().Find(RoadId{id})) return *road;
  return Missing("id", "road", id, network_.roads(), network_.last_ids.road());
}

std::optional<RoadId> Editor::RoadBetween(NodeId a, NodeId b) const {
  for (const RoadId id : network_.nodes()[a].roads) {
    if (std::ranges::binary_search(network_.nodes()[b].roads, id)) return id;
  }
  return std::nullopt;
}

absl::Status Editor::AddNode(v1::AddNode& edit) {
  const uint64_t last = network_.last_ids.node();
  if (edit.id() != 0) {
    const uint64_t most = network_.generated() != nullptr ? kMaxEndlessId : kMaxId;
    if (edit.id() <= last || edit.id() > most) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "id: %d is outside the allowed range, %d to %d", edit.id(), last + 1, most));
    }
    network_.last_ids.set_node(edit.id() - 1);
  }
  const NodeId id = joiner_.Place(PositionOf(edit), SnapDistance(edit));
  if (edit.id() != 0) {
    network_.last_ids.set_node(edit.id());
    aliases_[edit.id()] = id;
  }
  v1::Node record = network_.nodes()[id].record;
  if (record.label().empty()) record.set_label(edit.label());
  network_.PutNode(std::move(record));
  SetPosition(Position(id), edit);
  result_.add_node_ids(Raw(id));
  return absl::OkStatus();
}

absl::Status Editor::Merge(NodeId node, NodeId heir) {
  joiner_.Note(v1::SNAP_KIND_NODE, heir);
  v1::Node kept = network_.nodes()[heir].record;
  if (kept.label().empty()) kept.set_label(network_.nodes()[node].record.label());
  network_.PutNode(std::move(kept));
  std::vector<RoadChoices> roads;
  for (const RoadId id : std::vector(network_.nodes()[node].roads)) {
    RoadEntry road = network_.roads()[id];
    const bool starts = road.plot->node_a == node;
    const NodeId far = starts ? road.plot->node_b : road.plot->node_a;
    if (far == heir || RoadBetween(far, heir)) {
      network_.EraseRoad(id);
      continue;
    }
    starts ? road.record.set_node_a(Raw(heir)) : road.record.set_node_b(Raw(heir));
    roads.push_back(ChoicesFor(network_, road.record, road.plot->points, /*release=*/false));
    RETURN_IF_ERROR(CheckRoadLength(network_, roads.back().front()));
    network_.PutRoad(roads.back().front());
  }
  network_.EraseNode(node);
  return Refit(roads, network_);
}

absl::Status Editor::MoveNode(v1::MoveNode& edit) {
  ASSIGN_OR_RETURN(auto id, FindNode(edit.id(), "id"));
  Vec2 to = PositionOf(edit);
  const auto heir = network_.NearestNode(to, edit.snap_distance(), id);
  result_.add_node_ids(Raw(heir.value_or(id)));
  if (heir) {
    SetPosition(Position(*heir), edit);
    return Merge(id, *heir);
  }
  const auto target = network_.NearestRoad(to, edit.snap_distance(), id);
  const auto split = target ? network_.roads()[*target].plot : nullptr;
  if (target) to = Snap(NearestPlace(split->points, to).point);
  NodeEntry node = network_.nodes()[id];
  SetPosition(to, edit);
  SetPosition(to, node.record);
  network_.PutNode(node.record);
  if (target && !network_.NearestNode(to, kNodeSpacing, id)) joiner_.Attach(id, *target);
  RETURN_IF_ERROR(CheckNodeIsClear(network_, id));

  std::vector<RoadChoices> roads;
  for (const RoadId road_id : node.roads) {
    const RoadEntry& road = network_.roads()[road_id];
    const NodeId far = road.plot->node_a == id ? road.plot->node_b : road.plot->node_a;
    // A half of the split road now does what this one did.
    if (split != nullptr && (far == split->node_a || far == split->node_b)) {
      network_.EraseRoad(road_id);
    } else {
      roads.push_back(ChoicesFor(network_, road.record, road.plot->points, /*release=*/false));
    }
  }
  return Refit(roads, network_);
}

absl::Status Editor::LabelNode(const v1::LabelNode& edit) {
  ASSIGN_OR_RETURN(auto id, FindNode(edit.id(), "id"));
  v1::Node record = network_.nodes()[id].record;
  record.set_label(edit.label());
  network_.PutNode(std::move(record));
  return absl::OkStatus();
}

absl::Status Editor::DeleteNode(const v1::DeleteNode& edit) {
  ASSIGN_OR_RETURN(auto id, FindNode(edit.id(), "id"));
  for (const RoadId road : std::vector(network_.nodes()[id].roads)) network_.EraseRoad(road);
  network_.EraseNode(id);
  return absl::OkStatus();
}

absl::StatusOr<NodeId> Editor::End(uint64_t node, Vec2 p, double snap_distance,
                                   const std::string& field) {
  auto end = node != 0 ? FindNode(node, field) : joiner_.Place(p, snap_distance);
  if (end.ok()) result_.add_node_ids(Raw(*end));
  return end;
}

absl::Status Editor::AddRoad(v1::AddRoad& edit) {
  if ((edit.node_a() == 0 && !edit.has_point_a()) || (edit.node_b() == 0 && !edit.has_point_b())) {
    return absl::InvalidArgumentError("a road needs nodeA or pointA, and nodeB or pointB");
  }
  ASSIGN_OR_RETURN(auto a,
                   End(edit.node_a(), PositionOf(edit.point_a()), SnapDistance(edit), "nodeA"));
  ASSIGN_OR_RETURN(auto b,
                   End(edit.node_b(), PositionOf(edit.point_b()), SnapDistance(edit), "nodeB"));
  if (edit.has_point_a()) SetPosition(Position(a), *edit.mutable_point_a());
  if (edit.has_point_b()) SetPosition(Position(b), *edit.mutable_point_b());
  if (a == b) {
    return absl::InvalidArgumentError(
        absl::StrFormat("both ends are node %d; a loop needs two nodes", Raw(a)));
  }
  if (const auto road = RoadBetween(a, b); road && !edit.has_course()) {
    return Concerning({.nodes = {Raw(a), Raw(b)}, .roads = {Raw(*road)}},
                      absl::FailedPreconditionError(absl::StrFormat(
                          "road %d joins nodes %d and %d already", Raw(*road), Raw(a), Raw(b))));
  }
  v1::Road record;
  *record.mutable_params() = edit.params();
  if (edit.has_course()) *record.mutable_course() = edit.course();
  return Connect(a, b, std::move(record), SnapDistance(edit));
}

absl::Status Editor::Connect(NodeId a, NodeId b, v1::Road record, double snap_distance) {
  record.set_id(Raw(network_.NewRoadId()));
  record.set_node_a(Raw(a));
  record.set_node_b(Raw(b));
  RETURN_IF_ERROR(CheckRoadLength(network_, record));
  RETURN_IF_ERROR(CheckReach(network_));
  joiner_.Add(record, snap_distance);
  return joiner_.Settle();
}

absl::Status Editor::AddChain(v1::AddChain& edit) {
  const int count = edit.points_size();
  if (count < 2 || count > kMaxChainPoints) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "points: %d are outside the allowed range, 2 to %d", count, kMaxChainPoints));
  }
  v1::Road record;
  *record.mutable_params() = edit.params();
  std::vector<NodeId> nodes;
  for (int i = 0; i < count + (edit.closed() ? 1 : 0); ++i) {
    if (i < count) {
      v1::Waypoint& point = *edit.mutable_points(i);
      ASSIGN_OR_RETURN(auto node, End(point.node(), PositionOf(point), SnapDistance(edit),
                                      absl::StrFormat("points[%d].node", i)));
      SetPosition(Position(node), point);
      nodes.push_back(node);
    }
    if (i > 0 && nodes[i - 1] != nodes[i % count] && !RoadBetween(nodes[i - 1], nodes[i % count])) {
      RETURN_IF_ERROR(Connect(nodes[i - 1], nodes[i % count], record, SnapDistance(edit)));
    }
  }
  return absl::OkStatus();
}

absl::Status Editor::DeleteRoad(const v1::DeleteRoad& edit) {
  ASSIGN_OR_RETURN(auto road, FindRoad(edit.id()));
  network_.EraseRoad(road.plot->id);
  return absl::OkStatus();
}

}  // namespace citygen
