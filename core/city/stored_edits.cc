#include "core/city/stored_edits.h"

#include <map>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/city/capacity.h"
#include "core/city/document.h"
#include "core/city/replay.h"
#include "core/endless/endless_network.h"
#include "core/endless/endless_rules.h"
#include "core/geometry/tolerances.h"

namespace citygen {
namespace {

void Generate(Network& network) {
  network.LayOver(std::make_shared<const EndlessNetwork>(network.settings, network.terrain,
                                                         network.generated().get()));
}

absl::Status PutOnGenerated(const v1::CityChange& edits, const AssetSource& assets,
                            Network& network) {
  return PutRecords(Network(network), edits, assets, /*exact=*/true, network);
}

// Lists a document's records and deletions of one kind as changes to the generated `table`. Records
// with no id get new ones, after `last`.
template <typename Id, typename Entry, typename Records, typename Ids, typename Changes>
absl::Status ListEdits(const Table<Id, Entry>& table, const char* name, const Records& records,
                       const Ids& deleted, uint64_t& last, Changes& changes) {
  const auto fault = [&](const char* list, uint64_t id, const char* what) {
    return absl::InvalidArgumentError(absl::StrFormat("%s%s: %d %s", list, name, id, what));
  };
  for (const auto& record : records) {
    if (record.id() < kFirstGeneratedId) last = std::max(last, record.id());
  }
  if (last > GreatestLastId(/*endless=*/true))
    return fault("", last, "is too large an id for an endless city");
  constexpr char kUnknown[] = "is not an id that this seed, terrain and layout generate";
  std::map<uint64_t, typename Changes::value_type> by_id;
  for (auto record : records) {
    if (record.id() == 0) record.set_id(++last);
    if (by_id.contains(record.id())) return fault("", record.id(), "is used twice");
    if (record.id() >= kFirstGeneratedId && table.Find(Id{record.id()}) == nullptr) {
      return fault("", record.id(), kUnknown);
    }
    *by_id[record.id()].mutable_after() = record;
  }
  for (const uint64_t id : deleted) {
    if (table.Find(Id{id}) == nullptr) return fault("deletedIds.", id, kUnknown);
    if (by_id[id].has_after()) return fault("deletedIds.", id, "has a record too");
  }
  for (auto& [id, change] : by_id) {
    change.set_id(id);
    if (const Entry* generated = table.Find(Id{id})) *change.mutable_before() = generated->record;
    *changes.Add() = std::move(change);
  }
  return absl::OkStatus();
}

// Before any is plotted. A long road counts for the generated ones round it, which must be made.
absl::Status CheckStoredRoads(const v1::CityChange& edits, const Network& bare,
                              const CityLimits& limits) {
  const auto place = [&](uint64_t id) -> std::optional<Vec2> {
    const auto edit = std::ranges::lower_bound(edits.nodes(), id, {}, &v1::NodeChange::id);
    if (edit != edits.nodes().end() && edit->id() == id) {
      return edit->has_after() ? std::optional(PositionOf(edit->after())) : std::nullopt;
    }
    const NodeEntry* node = bare.nodes().Find(NodeId{id});
    return node != nullptr ? std::optional(node->at) : std::nullopt;
  };
  double reached = 0;
  for (const v1::RoadChange& change : edits.roads()) {
    if (!change.has_after()) continue;
    const v1::Road& road = change.after();
    const auto a = place(road.node_a());
    const auto b = place(road.node_b());
    if (!a || !b) {
      return absl::InvalidArgumentError(absl::StrFormat("road %d: there is no node %d", road.id(),
                                                        a ? road.node_b() : road.node_a()));
    }
    if (road.node_a() == road.node_b()) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "road %d: both ends are node %d; a loop needs two nodes", road.id(), road.node_a()));
    }
    const double squares =
        std::min(PolylineLength(LineOf(road.course(), *a, *b)) / SpacingOf(*bare.settings),
                 kMaxEndlessRoadLength);
    reached += 2 * squares * squares;
  }
  return CheckCount(reached, "roads near those that it stores", limits.max_roads, "max-roads");
}

// Returns the ids that were deleted.
template <typename Changes, typename Records>
google::protobuf::RepeatedField<uint64_t> ListRecords(const Changes& changes, Records& records) {
  google::protobuf::RepeatedField<uint64_t> deleted;
  for (const auto& change : changes) {
    if (change.has_after()) {
      *records.Add() = change.after();
    } else {
      deleted.Add(change.id());
    }
  }
  return deleted;
}

}  // namespace

v1::CityChange StoredEdits(const Network& network) {
  Network bare = network;
  bare.LayOver(network.generated());
  return Difference(bare, network.Opened());
}

absl::Status PutStoredEdits(const v1::CityChange& edits, const AssetSource& assets,
                            Network& network) {
  Generate(network);
  return PutOnGenerated(edits, assets, network);
}

absl::Status LoadStoredEdits(const v1::City& city, const AssetSource& assets,
                             const CityLimits& limits, Network& network) {
  Generate(network);
  const v1::DeletedIds& deleted = city.deleted_ids();
  uint64_t last_node = city.last_ids().node();
  uint64_t last_road = city.last_ids().road();
  uint64_t last_cell = city.last_ids().cell();
  v1::CityChange edits;
  RETURN_IF_ERROR(ListEdits(network.nodes(), "nodes", city.nodes(), deleted.nodes(), last_node,
                            *edits.mutable_nodes()));
  RETURN_IF_ERROR(ListEdits(network.roads(), "roads", city.roads(), deleted.roads(), last_road,
                            *edits.mutable_roads()));
  RETURN_IF_ERROR(ListEdits(network.cells(), "cells", city.cells(), deleted.cells(), last_cell,
                            *edits.mutable_cells()));
  network.last_ids.set_node(last_node);
  network.last_ids.set_road(last_road);
  network.last_ids.set_cell(last_cell);
  RETURN_IF_ERROR(CheckStoredRoads(edits, network, limits));
  absl::Status status = PutOnGenerated(edits, assets, network);
  if (!absl::IsFailedPrecondition(status)) return status;
  return absl::InvalidArgumentError(
      absl::StrFormat("the records do not fit the generated city: %s", status.message()));
}

void SaveStoredEdits(const Network& network, v1::City& city) {
  const v1::CityChange edits = StoredEdits(network);
  v1::DeletedIds deleted;
  *deleted.mutable_nodes() = ListRecords(edits.nodes(), *city.mutable_nodes());
  *deleted.mutable_roads() = ListRecords(edits.roads(), *city.mutable_roads());
  *deleted.mutable_cells() = ListRecords(edits.cells(), *city.mutable_cells());
  if (deleted.ByteSizeLong() > 0) *city.mutable_deleted_ids() = std::move(deleted);
}

}  // namespace citygen
