#include "core/city/document.h"

#include <map>
#include <set>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/city/capacity.h"
#include "core/city/settings.h"
#include "core/city/stored_edits.h"
#include "core/document/fields.h"
#include "core/document/validation.h"
#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"
#include "core/network/cells.h"
#include "core/network/joiner.h"

namespace citygen {
namespace {

// A long road counts towards the limit once for each this many metres.
constexpr double kLengthPerRoad = 1000;

// Returns the greatest id, or `last` if that is greater.
template <typename List>
absl::StatusOr<uint64_t> CheckIds(const List& list, const char* name, uint64_t last,
                                  bool required) {
  if (last > GreatestLastId(/*endless=*/false))
    return absl::InvalidArgumentError("lastIds: an id is too large");
  std::set<uint64_t> seen;
  for (int i = 0; i < list.size(); ++i) {
    const uint64_t id = list[i].id();
    if (id == 0 && !required) continue;
    if (id == 0 || id > std::max(last, kMaxId)) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "%s[%d].id: %d is outside the allowed range, 1 to %d", name, i, id, kMaxId));
    }
    if (!seen.insert(id).second) {
      return absl::InvalidArgumentError(
          absl::StrFormat("%s[%d].id: %d is used twice", name, i, id));
    }
    last = std::max(last, id);
  }
  return last;
}

// Returns the node that each id stands for: nodes in one place become one.
std::map<uint64_t, NodeId> LoadNodes(const v1::City& city, Network& network) {
  std::map<uint64_t, NodeId> nodes;
  for (const v1::Node& node : city.nodes()) {
    const auto twin = network.NearestNode(Snap(PositionOf(node)), kNodeSpacing);
    nodes[node.id()] = twin.value_or(NodeId{node.id()});
    v1::Node record = twin ? network.nodes()[*twin].record : node;
    if (record.label().empty()) record.set_label(node.label());
    network.PutNode(std::move(record));
  }
  return nodes;
}

absl::Status LoadRoads(const v1::City& city, const CityLimits& limits, Network& network) {
  const std::map<uint64_t, NodeId> nodes = LoadNodes(city, network);
  std::vector<v1::Road> records;
  double length = 0;
  for (int i = 0; i < city.roads_size(); ++i) {
    v1::Road road = city.roads(i);
    for (const auto& [field, id] :
         {std::pair("nodeA", road.node_a()), std::pair("nodeB", road.node_b())}) {
      if (!nodes.contains(id)) {
        return absl::InvalidArgumentError(
            absl::StrFormat("roads[%d].%s: there is no node %d", i, field, id));
      }
    }
    if (road.node_a() == road.node_b()) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "roads[%d]: both ends are node %d; a loop needs two nodes", i, road.node_a()));
    }
    const NodeId a = nodes.at(road.node_a());
    const NodeId b = nodes.at(road.node_b());
    if (a == b) continue;
    road.set_node_a(Raw(a));
    road.set_node_b(Raw(b));
    if (road.id() == 0) road.set_id(Raw(network.NewRoadId()));
    RETURN_IF_ERROR(CheckRoadLength(network, road));
    length += PolylineLength(LineOf(road.course(), network.nodes()[a].at, network.nodes()[b].at));
    records.push_back(std::move(road));
  }
  RETURN_IF_ERROR(CheckCount(length / kLengthPerRoad, "km of road", limits.max_roads, "max-roads"));
  Joiner joiner(network);
  for (const v1::Road& road : records) joiner.Add(road, 0);
  return joiner.Settle();
}

template <typename Id, typename Entry, typename List>
void ListChanges(const Table<Id, Entry>& before, const Table<Id, Entry>& after, List& changes) {
  for (const Id id : after.ChangedSince(before)) {
    const Entry* old = before.Find(id);
    const Entry* now = after.Find(id);
    if (old != nullptr && now != nullptr && Same(old->record, now->record)) continue;
    auto& change = *changes.Add();
    change.set_id(Raw(id));
    if (old != nullptr) *change.mutable_before() = old->record;
    if (now != nullptr) *change.mutable_after() = now->record;
  }
}

}  // namespace

absl::StatusOr<Network> LoadNetwork(const v1::City& city, const AssetSource& assets,
                                    const CityLimits& limits, const Network& earlier) {
  if (city.format_version() > kFormatVersion) {
    return absl::InvalidArgumentError(
        absl::StrFormat("formatVersion: the city is in format %d, and this version of Citygen "
                        "reads up to format %d",
                        city.format_version(), kFormatVersion));
  }
  RETURN_IF_ERROR(CheckCount(city.nodes_size() + city.deleted_ids().nodes_size(), "nodes",
                             limits.max_nodes, "max-nodes"));
  RETURN_IF_ERROR(CheckCount(city.roads_size() + city.deleted_ids().roads_size(), "roads",
                             limits.max_roads, "max-roads"));
  RETURN_IF_ERROR(CheckRanges(city));

  v1::City settings = city;
  settings.clear_nodes();
  settings.clear_roads();
  settings.clear_cells();
  settings.clear_last_ids();
  settings.clear_deleted_ids();
  Network empty;
  empty.settings = earlier.settings;
  empty.terrain = earlier.terrain;
  empty.models = earlier.models;
  empty.text_map = earlier.text_map;
  // A copy, as cleared lists keep their memory.
  RETURN_IF_ERROR(PutSettings(settings, assets, empty));

  Network network = empty;
  if (city.has_infinite_layout()) {
    RETURN_IF_ERROR(LoadStoredEdits(city, assets, limits, network));
    RETURN_IF_ERROR(CheckCapacity(empty, network, limits));
    return network;
  }
  if (city.deleted_ids().ByteSizeLong() > 0) {
    return absl::InvalidArgumentError(
        "deletedIds: only a city with an infiniteLayout can have them");
  }
  ASSIGN_OR_RETURN(auto last_node, CheckIds(city.nodes(), "nodes", city.last_ids().node(), true));
  ASSIGN_OR_RETURN(auto last_road, CheckIds(city.roads(), "roads", city.last_ids().road(), false));
  ASSIGN_OR_RETURN(auto last_cell, CheckIds(city.cells(), "cells", city.last_ids().cell(), false));
  network.last_ids.set_node(last_node);
  network.last_ids.set_road(last_road);
  network.last_ids.set_cell(last_cell);
  RETURN_IF_ERROR(LoadRoads(city, limits, network));
  for (v1::Cell cell : city.cells()) {
    if (cell.id() == 0) cell.set_id(Raw(network.NewCellId()));
    network.PutCellRecord(std::move(cell));
  }
  RETURN_IF_ERROR(UpdateCells(empty, CellMatching::kByAnchors, network));
  RETURN_IF_ERROR(CheckCapacity(empty, network, limits));
  return network;
}

v1::City SaveNetwork(const Network& network) {
  v1::City city = *network.settings;
  if (network.last_ids.ByteSizeLong() > 0) *city.mutable_last_ids() = network.last_ids;
  if (network.generated() != nullptr) {
    SaveStoredEdits(network, city);
    return city;
  }
  for (const NodeId id : network.nodes().Ids()) *city.add_nodes() = network.nodes()[id].record;
  for (const RoadId id : network.roads().Ids()) *city.add_roads() = network.roads()[id].record;
  for (const CellId id : network.cells().Ids()) *city.add_cells() = network.cells()[id].record;
  return city;
}

v1::City ExcerptOf(const Network& network, const Box& box) {
  v1::City city = *network.settings;
  if (network.last_ids.ByteSizeLong() > 0) *city.mutable_last_ids() = network.last_ids;
  std::set<RoadId> roads;
  for (const RoadId id : network.RoadsNear(box)) roads.insert(id);
  for (const CellId id : network.CellsIn(box)) {
    const auto cell = network.cells().Share(id);
    *city.add_cells() = cell->record;
    for (const auto& walk : cell->plot->face.walks) {
      for (const RoadSide& side : walk) roads.insert(side.road->id);
    }
  }
  std::set<NodeId> nodes;
  for (const NodeId id : network.NodesIn(box)) nodes.insert(id);
  for (const RoadId id : roads) {
    const auto road = network.roads().Share(id);
    *city.add_roads() = road->record;
    nodes.insert({road->plot->node_a, road->plot->node_b});
  }
  for (const NodeId id : nodes) *city.add_nodes() = network.nodes().Share(id)->record;
  return city;
}

v1::CityChange Difference(const Network& before, const Network& after) {
  v1::CityChange change;
  ListChanges(before.nodes(), after.nodes(), *change.mutable_nodes());
  ListChanges(before.roads(), after.roads(), *change.mutable_roads());
  ListChanges(before.cells(), after.cells(), *change.mutable_cells());
  if (!Same(*before.settings, *after.settings)) {
    *change.mutable_settings()->mutable_before() = *before.settings;
    *change.mutable_settings()->mutable_after() = *after.settings;
  }
  if (!Same(before.last_ids, after.last_ids)) *change.mutable_last_ids() = after.last_ids;
  return change;
}

}  // namespace citygen
