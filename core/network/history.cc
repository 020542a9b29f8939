#include "core/network/history.h"

#include <map>
#include <set>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "core/document/fields.h"
#include "core/geometry/predicates.h"
#include "core/network/cells.h"
#include "core/network/contact.h"
#include "core/network/course.h"
#include "core/network/refit.h"
#include "core/network/settings.h"
#include "core/network/tolerances.h"

namespace citygen {
namespace {

template <typename... Arguments>
absl::Status InTheWay(const absl::FormatSpec<Arguments...>& format, const Arguments&... arguments) {
  return absl::FailedPreconditionError(absl::StrFormat(format, arguments...));
}

// Makes the records of `network` those after `change`, and plots what depends on them. It starts as
// a copy of `base`. Roads that the change leaves out make way if they must, and unless it is
// `exact`, their courses bend with their ends.
absl::Status PutRecords(const Network& base, const v1::CityChange& change,
                        const AssetSource& assets, bool exact, Network& network) {
  if (change.has_settings())
    RETURN_IF_ERROR(PutSettings(change.settings().after(), assets, network));
  const std::vector<RoadId> affected = RoadsAffectedBySettings(base, network);
  std::set<RoadId> stale(affected.begin(), affected.end());
  std::set<uint64_t> doomed;
  for (const v1::NodeChange& node : change.nodes()) {
    if (!node.has_after()) {
      doomed.insert(node.id());
      continue;
    }
    network.PutNode(node.after());
    const NodeEntry& entry = network.nodes()[NodeId{node.id()}];
    if (PositionOf(node.before()) != PositionOf(node.after()))
      stale.insert(entry.roads.begin(), entry.roads.end());
  }
  std::vector<RoadChoices> roads;
  for (const v1::RoadChange& road : change.roads()) {
    stale.erase(RoadId{road.id()});
    if (!road.has_after()) {
      network.EraseRoad(RoadId{road.id()});
      continue;
    }
    for (const uint64_t end : {road.after().node_a(), road.after().node_b()}) {
      if (!network.nodes().Find(NodeId{end}) || doomed.contains(end))
        return InTheWay("node %d has since been deleted", end);
    }
    if (road.after().node_a() == road.after().node_b())
      return InTheWay("road %d has since been split", road.id());
    roads.push_back({road.after()});
  }
  for (const RoadId id : stale) {
    const RoadEntry& road = base.roads()[id];
    roads.push_back(ChoicesFor(network, road.record, road.plot->points, /*release=*/false));
    if (exact || road.record.course().points().empty())
      roads.back().insert(roads.back().begin(), road.record);
  }
  // Nothing can be plotted between nodes in one place.
  for (const v1::NodeChange& node : change.nodes()) {
    const NodeId id{node.id()};
    const auto twin = network.NearestNode(network.nodes()[id].at, kNodeSpacing, id);
    if (twin && node.has_after() && !doomed.contains(Raw(*twin)))
      return CheckNodeIsClear(network, id);
  }
  // The roads must leave a node before it can go, and it must go before they are checked.
  for (const v1::RoadChange& road : change.roads()) {
    if (road.has_after() && road.has_before() &&
        (road.before().node_a() != road.after().node_a() ||
         road.before().node_b() != road.after().node_b())) {
      network.PutRoad(road.after());
    }
  }
  for (const v1::NodeChange& node : change.nodes()) {
    if (node.has_after()) continue;
    const std::vector<RoadId>& left = network.nodes()[NodeId{node.id()}].roads;
    if (!left.empty())
      return InTheWay("road %d has since been joined to node %d", Raw(left[0]), node.id());
    network.EraseNode(NodeId{node.id()});
  }
  RETURN_IF_ERROR(Refit(roads, network));
  for (const v1::NodeChange& node : change.nodes()) {
    if (node.has_after()) RETURN_IF_ERROR(CheckNodeIsClear(network, NodeId{node.id()}));
  }
  for (const v1::CellChange& cell : change.cells()) {
    if (cell.has_after()) {
      network.PutCellRecord(cell.after());
    } else {
      network.EraseCell(CellId{cell.id()});
    }
  }
  if (change.has_last_ids()) network.last_ids = change.last_ids();
  return UpdateCells(base, CellMatching::kByAnchors, network);
}

template <typename Id, typename Entry, typename List>
bool StartsFrom(const Table<Id, Entry>& table, const List& changes) {
  return std::ranges::all_of(changes, [&](const auto& change) {
    const Entry* entry = table.Find(Id{change.id()});
    if (change.has_after() ? change.after().id() != change.id() : !change.has_before())
      return false;
    return entry != nullptr ? Same(entry->record, change.before()) : !change.has_before();
  });
}

// Adds to `undo` what takes back `changes` in the table as it now is. `follows` says whether a
// field only follows from other edits, so that a later value of it stays and is not in the way.
template <typename Id, typename Entry, typename List, typename Follows>
absl::Status Rebase(const Table<Id, Entry>& table, const List& changes, const char* kind,
                    Follows follows, List& undo) {
  for (const auto& change : changes) {
    const Entry* entry = table.Find(Id{change.id()});
    if (entry == nullptr && !change.has_before()) continue;
    if (entry == nullptr && change.has_after())
      return InTheWay("%s %d has since been deleted", kind, change.id());
    if (entry != nullptr && !change.has_after()) continue;
    auto& step = *undo.Add();
    step.set_id(change.id());
    if (entry == nullptr) {
      *step.mutable_after() = change.before();
      continue;
    }
    *step.mutable_before() = entry->record;
    auto record = entry->record;
    // What the step made must be as it left it, in every field.
    std::vector<std::string> clashes = change.has_before()
                                           ? Carry(change.after(), change.before(), record)
                                           : Differences(change.after(), record);
    std::erase_if(clashes,
                  [&](const std::string& field) { return follows(field, entry->record, record); });
    if (!clashes.empty()) {
      return InTheWay("%s %d has since been changed (%s)", kind, change.id(),
                      absl::StrJoin(clashes, ", "));
    }
    if (change.has_before()) *step.mutable_after() = std::move(record);
  }
  return absl::OkStatus();
}

// A course that comes back was made for where the road's ends were then, and they may have moved.
void BendRestoredCourses(const Network& base, const v1::CityChange& change, v1::CityChange& undo) {
  std::map<uint64_t, Vec2> places;
  for (const v1::NodeChange& node : undo.nodes())
    places[node.id()] = Snap(PositionOf(node.after()));
  for (v1::RoadChange& road : *undo.mutable_roads()) {
    const RoadEntry* now = base.roads().Find(RoadId{road.id()});
    if (now == nullptr || !road.after().has_course()) continue;
    const auto original = std::ranges::find(change.roads(), road.id(), &v1::RoadChange::id);
    if (Same(original->after().course(), now->record.course())) continue;
    const auto end = [&](uint64_t id, Vec2 current) {
      return places.contains(id) ? places[id] : current;
    };
    const Polyline line =
        LineOf(now->record.course(), now->plot->points.front(), now->plot->points.back());
    SetCourse(Bend(line, end(road.after().node_a(), line.front()),
                   end(road.after().node_b(), line.back())),
              *road.mutable_after());
  }
}

}  // namespace

absl::StatusOr<Network> ReplayChange(const Network& base, const v1::CityChange& change,
                                     const AssetSource& assets) {
  if (!StartsFrom(base.nodes(), change.nodes()) || !StartsFrom(base.roads(), change.roads()) ||
      !StartsFrom(base.cells(), change.cells())) {
    return absl::DataLossError("the change was not made on this revision of the city");
  }
  Network network = base;
  RETURN_IF_ERROR(PutRecords(base, change, assets, /*exact=*/true, network));
  return network;
}

absl::StatusOr<Network> RevertChange(const Network& base, const v1::CityChange& change,
                                     const AssetSource& assets) {
  v1::CityChange undo;
  RETURN_IF_ERROR(Rebase(
      base.nodes(), change.nodes(), "node",
      [](const std::string&, const v1::Node&, v1::Node&) { return false; }, *undo.mutable_nodes()));
  RETURN_IF_ERROR(Rebase(
      base.roads(), change.roads(), "road",
      [](const std::string& field, const v1::Road& now, v1::Road& next) {
        if (field != "course" || IsFixed(now) != IsFixed(next)) return false;
        next.clear_course();
        if (now.has_course()) *next.mutable_course() = now.course();
        return true;
      },
      *undo.mutable_roads()));
  RETURN_IF_ERROR(Rebase(
      base.cells(), change.cells(), "cell",
      [](const std::string& field, const v1::Cell& now, v1::Cell& next) {
        if (field == "anchor") *next.mutable_anchor() = now.anchor();
        return field == "anchor";
      },
      *undo.mutable_cells()));
  BendRestoredCourses(base, change, undo);
  if (change.has_settings()) {
    v1::City& settings = *undo.mutable_settings()->mutable_after() = *base.settings;
    const auto clashes = Carry(change.settings().after(), change.settings().before(), settings);
    if (!clashes.empty()) return InTheWay("the city's %s has since been changed", clashes[0]);
  }

  Network network = base;
  if (const absl::Status status = PutRecords(base, undo, assets, /*exact=*/false, network);
      !status.ok()) {
    return absl::IsInvalidArgument(status) ? absl::FailedPreconditionError(status.message())
                                           : status;
  }
  for (const CellId id : network.cells().ChangedSince(base.cells())) {
    const CellEntry* lost = network.cells().Find(id) == nullptr ? base.cells().Find(id) : nullptr;
    if (lost == nullptr || !lost->record.has_params() ||
        std::ranges::count(undo.cells(), Raw(id), &v1::CellChange::id) > 0) {
      continue;
    }
    const CellEntry* heir = network.cells().Find(network.CellAt(lost->plot->anchor));
    if (heir == nullptr || !Same(heir->record.params(), lost->record.params())) {
      return InTheWay("cell %d, which has parameters of its own, would be lost", Raw(id));
    }
  }
  return network;
}

}  // namespace citygen
