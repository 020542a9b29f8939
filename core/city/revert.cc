#include "core/city/revert.h"

#include <map>

#include "absl/strings/str_join.h"
#include "core/base/status.h"
#include "core/base/status_macros.h"
#include "core/city/replay.h"
#include "core/document/error_detail.h"
#include "core/document/fields.h"
#include "core/geometry/predicates.h"
#include "core/network/centre_line.h"

namespace citygen {
namespace {

Concern ConcernFor(NodeId id) { return {.nodes = {Raw(id)}}; }
Concern ConcernFor(RoadId id) { return {.roads = {Raw(id)}}; }
Concern ConcernFor(CellId id) { return {.cells = {Raw(id)}}; }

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
      return Concerning(ConcernFor(Id{change.id()}),
                        InTheWay("%s %d has since been changed (%s)", kind, change.id(),
                                 absl::StrJoin(clashes, ", ")));
    }
    if (change.has_before()) *step.mutable_after() = std::move(record);
  }
  return absl::OkStatus();
}

// A place is one value: to take back only its x would put a node where nobody chose.
absl::Status CheckNodesStayed(const Network& base, const v1::CityChange& change) {
  for (const v1::NodeChange& node : change.nodes()) {
    const NodeEntry* now = base.nodes().Find(NodeId{node.id()});
    if (now == nullptr || !node.has_before() || !node.has_after()) continue;
    const Vec2 from = PositionOf(node.before());
    const Vec2 to = PositionOf(node.after());
    const Vec2 at = PositionOf(now->record);
    if (from != to && at != from && at != to) {
      return Concerning({.nodes = {node.id()}},
                        InTheWay("node %d has since been changed (x, y)", node.id()));
    }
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

absl::StatusOr<Network> RevertChange(const Network& base, const v1::CityChange& change,
                                     const AssetSource& assets) {
  RETURN_IF_ERROR(CheckNodesStayed(base, change));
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
    return absl::IsInvalidArgument(status) ? WithCode(absl::StatusCode::kFailedPrecondition, status)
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
      return Concerning(
          ConcernFor(id),
          InTheWay("cell %d, which has parameters of its own, would be lost", Raw(id)));
    }
  }
  return network;
}

}  // namespace citygen
