#include "core/generator/page_list.h"

#include <algorithm>

#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/generator/district.h"
#include "core/generator/surroundings.h"

namespace citygen {
namespace {

// An endless city that nobody edits has one revision for good.
constexpr size_t kMostRememberedKeys = 1 << 16;

// The middle of a block or triangle decides its tile, and may lie this many metres beyond a road.
constexpr double kRimReach = kTileSize / 2;

PageRef RefOf(PageId id, Key key, Lod lod, bool debug_layers) {
  debug_layers = debug_layers && lod == Lod::kFull;
  return {id, lod, debug_layers, key.With(static_cast<int>(lod)).With(debug_layers)};
}

}  // namespace

PageList::PageList(CityModel model)
    : model_(std::move(model)), settings_key_(SettingsKey(model_)) {}

Key PageList::NearRoads(const Box& box, Key key) const {
  for (const auto& road : model_.RoadsNear(box.Grown(kSurroundingsReach))) {
    key = key.With(road->key);
  }
  return key;
}

PageRef PageList::RefTo(const PlottedCell& cell, Lod lod, bool debug_layers) const {
  const PageId id = {v1::OWNER_KIND_CELL, Raw(cell.id)};
  std::unique_lock lock(mutex_);
  if (const auto known = cell_keys_.find(cell.id); known != cell_keys_.end()) {
    return RefOf(id, known->second, lod, debug_layers);
  }
  lock.unlock();
  const Key key = NearRoads(cell.face.bounds, settings_key_.With(cell.face.key))
                      .With(cell.anchor)
                      .With(cell.anchor_direction)
                      .WithBytes(cell.params->SerializeAsString());
  lock.lock();
  if (cell_keys_.size() >= kMostRememberedKeys) cell_keys_.clear();
  cell_keys_[cell.id] = key;
  return RefOf(id, key, lod, debug_layers);
}

const PageList::Outside& PageList::outside() const {
  std::call_once(outside_once_, [this] {
    outside_.key = Key(settings_key_.With(model_.outside().key))
                       .WithBytes(model_.settings().SerializeAsString());
    outside_.bounds = Horizon(model_);
    for (const auto& walk : model_.outside().walks) {
      for (const RoadSide& side : walk) {
        outside_.key = NearRoads(side.road->bounds, outside_.key);
        outside_.rim.push_back(side.road->bounds.Grown(kRimReach));
      }
    }
  });
  return outside_;
}

void PageList::AddOutside(const Viewport& viewport, bool debug_layers,
                          std::vector<PageRef>& refs) const {
  const Box seen = Common(viewport.bounds(), outside().bounds);
  if (seen.empty()) return;
  const ChunkSlot first = ChunkSlot::At(v1::LAYER_TERRAIN, seen.min);
  const ChunkSlot last = ChunkSlot::At(v1::LAYER_TERRAIN, seen.max);
  std::vector<Box> rim_in_row;
  for (int32_t y = first.y; y <= last.y; ++y) {
    const Box row = {{seen.min.x - kTileSize, y * kTileSize},
                     {seen.max.x + kTileSize, (y + 1) * kTileSize}};
    rim_in_row.clear();
    std::ranges::copy_if(outside().rim, std::back_inserter(rim_in_row),
                         [&](const Box& road) { return road.Meets(row); });
    // Between two tiles on the rim, all are outside or none is.
    std::optional<bool> is_outside;
    for (int32_t x = first.x; x <= last.x; ++x) {
      const Box tile = {{x * kTileSize, row.min.y}, {(x + 1) * kTileSize, row.max.y}};
      if (std::ranges::any_of(rim_in_row, [&](const Box& road) { return road.Meets(tile); })) {
        is_outside.reset();
      } else if (!is_outside) {
        is_outside = model_.CellAt(tile.centre()) == nullptr;
      }
      if (!is_outside.value_or(true)) continue;
      if (const auto distance = viewport.DistanceTo(tile, *model_.terrain())) {
        refs.push_back(RefOf({v1::OWNER_KIND_TERRAIN, 0, x, y}, outside().key,
                             viewport.LodAt(*distance), debug_layers));
        refs.back().distance = *distance;
      }
    }
  }
}

absl::StatusOr<std::vector<PageRef>> PageList::In(const Viewport& viewport, size_t most_cells,
                                                  bool debug_layers) const {
  std::vector<PageRef> refs;
  if (viewport.bounds().empty()) return refs;
  if (model_.endless()) {
    const absl::Status listable = model_.CheckWindow(viewport.bounds());
    if (!listable.ok())
      return absl::ResourceExhaustedError(Text("viewport: ", std::string(listable.message())));
  }
  const Terrain& terrain = *model_.terrain();
  for (const auto& cell : model_.CellsIn(viewport.bounds())) {
    const auto distance = viewport.DistanceTo(cell->face.bounds, terrain);
    if (!distance) continue;
    if (refs.size() == most_cells) {
      return absl::ResourceExhaustedError(
          Text("viewport: it takes in more than ", most_cells, " cells"));
    }
    refs.push_back(RefTo(*cell, viewport.LodAt(*distance), debug_layers));
    refs.back().distance = *distance;
  }
  if (debug_layers || terrain.has_water()) {
    for (const auto& road : model_.RoadsNear(viewport.bounds())) {
      const auto distance = viewport.DistanceTo(road->bounds, terrain);
      if (!distance || viewport.LodAt(*distance) == Lod::kMasses) continue;
      // Piers are the same at both the levels that have them.
      refs.push_back(RefOf({v1::OWNER_KIND_ROAD, Raw(road->id)}, road->key.With(terrain.key()),
                           Lod::kFull, debug_layers && viewport.LodAt(*distance) == Lod::kFull));
      refs.back().distance = *distance;
    }
  }
  if (!model_.endless()) AddOutside(viewport, debug_layers, refs);
  std::ranges::stable_sort(refs, {}, &PageRef::distance);
  return refs;
}

}  // namespace citygen
