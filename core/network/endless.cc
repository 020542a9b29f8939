#include "core/network/endless.h"

#include <map>

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/document/fields.h"
#include "core/network/detour.h"
#include "core/network/document.h"
#include "core/network/generated_network.h"
#include "core/network/replay.h"
#include "core/network/settings.h"

namespace citygen {
namespace {

constexpr double kDefaultGridSpacing = 500;
constexpr int kMaxWaterPercent = 40;
constexpr size_t kMaxRoadsReached = 40'000;

bool HasEdits(const Network& network) {
  return network.nodes().size() + network.roads().size() + network.cells().size() > 0;
}

void Generate(Network& network) {
  network.LayOver(std::make_shared<const GeneratedNetwork>(network.settings, network.terrain,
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
  if (last > kMaxEndlessId + kMaxEndlessId / 2)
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

double SpacingOf(const v1::City& settings) {
  const v1::InfiniteLayout& layout = settings.infinite_layout();
  return layout.has_spacing() ? layout.spacing() : kDefaultGridSpacing;
}

absl::Status CheckEndlessSettings(const v1::City& settings) {
  const v1::Terrain& terrain = settings.terrain();
  const bool from_file =
      !terrain.has_hills() && terrain.source_case() != v1::Terrain::SOURCE_NOT_SET;
  if (from_file || terrain.water().has_mask() || terrain.has_crop()) {
    return absl::InvalidArgumentError(
        "terrain: an endless city needs endless land, so no height map, contours, water mask or "
        "crop; use hills or flat land, with a water level and rivers");
  }
  if (terrain.has_georeference()) {
    return absl::InvalidArgumentError(
        "terrain.georeference: an endless city does not fit on the globe");
  }
  const double towns = settings.infinite_layout().centre_spacing();
  if (towns > 0 && towns < SpacingOf(settings)) {
    return absl::InvalidArgumentError(
        "infiniteLayout.centreSpacing: must be 0, or no less than the spacing");
  }
  return absl::OkStatus();
}

absl::Status CheckEndlessLand(const Terrain& terrain) {
  constexpr int kProbes = 1000;
  int wet = 0;
  for (int i = 0; i < kProbes; ++i) {
    wet +=
        IsWet(terrain, {Key(i).With("x").Uniform(-1e6, 1e6), Key(i).With("y").Uniform(-1e6, 1e6)});
  }
  if (100 * wet <= kMaxWaterPercent * kProbes) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrFormat(
      "terrain.water: it covers about %d%% of the land, and an endless city allows %d%%; lower its "
      "level (--water-level)",
      100 * wet / kProbes, kMaxWaterPercent));
}

bool RedrawsRoads(const v1::City& before, const v1::City& after) {
  return before.seed() != after.seed() || !Same(before.terrain(), after.terrain()) ||
         !Same(before.infinite_layout(), after.infinite_layout()) ||
         !Same(SearchOf(before, {}), SearchOf(after, {}));
}

absl::Status CheckRedraw(const Network& before, const Network& after) {
  if (after.generated() == nullptr || before.settings == after.settings ||
      !RedrawsRoads(*before.settings, *after.settings) || (!HasEdits(before) && !HasEdits(after))) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(
      "another seed, terrain or default way of finding roads would redraw this endless city under "
      "its edited nodes, roads and cells; change these before any such edit, or undo those first");
}

absl::Status CheckReach(const Network& network) {
  if (network.roads().borrowed() <= kMaxRoadsReached) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrFormat(
      "the batch comes near more than %d roads of an endless city; send it in parts",
      kMaxRoadsReached));
}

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

absl::Status LoadStoredEdits(const v1::City& city, const AssetSource& assets, Network& network) {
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
  for (const v1::RoadChange& change : edits.roads()) {
    if (!change.has_after()) continue;
    const v1::Road& road = change.after();
    for (const uint64_t end : {road.node_a(), road.node_b()}) {
      if (network.nodes().Find(NodeId{end}) != nullptr ||
          std::ranges::binary_search(edits.nodes(), end, {}, &v1::NodeChange::id)) {
        continue;
      }
      return absl::InvalidArgumentError(
          absl::StrFormat("road %d: there is no node %d", road.id(), end));
    }
    if (road.node_a() == road.node_b()) {
      return absl::InvalidArgumentError(absl::StrFormat(
          "road %d: both ends are node %d; a loop needs two nodes", road.id(), road.node_a()));
    }
  }
  const absl::Status status = PutOnGenerated(edits, assets, network);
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
