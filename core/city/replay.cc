#include "core/city/replay.h"

#include <set>
#include <utility>

#include "core/base/status_macros.h"
#include "core/city/settings.h"
#include "core/city/stored_edits.h"
#include "core/document/change.h"
#include "core/document/error_detail.h"
#include "core/document/fields.h"
#include "core/document/validation.h"
#include "core/endless/endless_rules.h"
#include "core/geometry/tolerances.h"
#include "core/network/cells.h"
#include "core/network/contact.h"
#include "core/network/generated_network.h"
#include "core/network/refit.h"

namespace citygen {
namespace {

template <typename Id, typename Entry, typename List>
bool StartsFrom(const Table<Id, Entry>& table, const List& changes) {
  return std::ranges::all_of(changes, [&](const auto& change) {
    const Entry* entry = table.Find(Id{change.id()});
    if (change.has_after() ? change.after().id() != change.id() : !change.has_before())
      return false;
    return entry != nullptr ? Same(entry->record, change.before()) : !change.has_before();
  });
}

// Whether ids come in order, each given out by `last` or generated, and none is given out again.
template <typename List, typename IsGenerated>
bool HasSoundIds(const List& changes, uint64_t last_before, uint64_t last, bool endless,
                 IsGenerated is_generated) {
  uint64_t previous = 0;
  for (const auto& change : changes) {
    if (change.id() <= std::exchange(previous, change.id())) return false;
    if (change.id() > last && !(endless && is_generated(change.id()))) return false;
  }
  return last >= last_before && last <= GreatestLastId(endless);
}

// A stored change may have been damaged, and must bring in nothing that loading would refuse.
absl::Status CheckChange(const Network& base, const v1::CityChange& change) {
  if (const absl::Status status = CheckRanges(change, "change"); !status.ok()) {
    return absl::DataLossError(status.message());
  }
  const GeneratedNetwork* generated = base.generated().get();
  const bool endless = generated != nullptr;
  const v1::LastIds& last = change.has_last_ids() ? change.last_ids() : base.last_ids;
  if (!HasSoundIds(change.nodes(), base.last_ids.node(), last.node(), endless,
                   [&](uint64_t id) { return generated->Node(NodeId{id}) != nullptr; }) ||
      !HasSoundIds(change.roads(), base.last_ids.road(), last.road(), endless,
                   [&](uint64_t id) { return generated->Road(RoadId{id}) != nullptr; }) ||
      !HasSoundIds(change.cells(), base.last_ids.cell(), last.cell(), endless,
                   [&](uint64_t id) { return generated->Cell(CellId{id}) != nullptr; })) {
    return absl::DataLossError("the change has ids that are out of order or were never given out");
  }
  if (!change.has_settings()) return absl::OkStatus();
  const v1::City& after = change.settings().after();
  if (after.nodes_size() + after.roads_size() + after.cells_size() > 0 || after.has_last_ids() ||
      after.has_deleted_ids() || after.has_infinite_layout() != endless ||
      after.format_version() > kFormatVersion) {
    return absl::DataLossError("the change has settings that no edit makes");
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status PutRecords(const Network& base, const v1::CityChange& change,
                        const AssetSource& assets, bool exact, Network& network) {
  if (change.has_settings() && base.generated() != nullptr) {
    RETURN_IF_ERROR(PutSettings(change.settings().after(), assets, network));
    RETURN_IF_ERROR(CheckRedraw(base, network));
    ChangeSum sum;
    sum.Add(StoredEdits(base));
    sum.Add(change);
    v1::CityChange edits = sum.Total();
    edits.clear_settings();
    return PutStoredEdits(edits, assets, network);
  }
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
      RETURN_IF_ERROR(CheckRoadLength(network, road.after()));
      network.PutRoad(road.after());
    }
  }
  for (const v1::NodeChange& node : change.nodes()) {
    if (node.has_after()) continue;
    const std::vector<RoadId>& left = network.nodes()[NodeId{node.id()}].roads;
    if (!left.empty()) {
      return Concerning(
          {.nodes = {node.id()}, .roads = {Raw(left[0])}},
          InTheWay("road %d has since been joined to node %d", Raw(left[0]), node.id()));
    }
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
  RETURN_IF_ERROR(UpdateCells(base, CellMatching::kByAnchors, network));
  network.DropUnedited(base);
  return absl::OkStatus();
}

absl::StatusOr<Network> ReplayChange(const Network& base, const v1::CityChange& change,
                                     const AssetSource& assets) {
  if (!StartsFrom(base.nodes(), change.nodes()) || !StartsFrom(base.roads(), change.roads()) ||
      !StartsFrom(base.cells(), change.cells()) ||
      (change.has_settings() && !Same(*base.settings, change.settings().before()))) {
    return absl::DataLossError("the change was not made on this revision of the city");
  }
  RETURN_IF_ERROR(CheckChange(base, change));
  Network network = base;
  RETURN_IF_ERROR(PutRecords(base, change, assets, /*exact=*/true, network));
  return network;
}

}  // namespace citygen
