#include "core/generator/chunk_set.h"

#include <algorithm>

#include "core/generator/thinning.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

// A tile's triangles are put in an order of their own, so that a change elsewhere in the sheet
// leaves the tile's bytes as they were.
void Scatter(const Sheet& sheet, v1::Layer layer, std::map<ChunkSlot, std::vector<Sheet>>& tiles) {
  struct Placed {
    ChunkSlot slot;
    uint64_t rank;
    Triangle corners;
  };
  const auto place = [&](uint32_t point) { return sheet.points[point].at; };
  std::vector<Placed> placed;
  placed.reserve(sheet.triangles.size());
  for (Triangle t : sheet.triangles) {
    std::rotate(t.begin(), std::ranges::min_element(t, {}, place), t.end());
    const Vec2 centre = (place(t[0]) + place(t[1]) + place(t[2])).xy() / 3;
    const ChunkSlot slot = ChunkSlot::At(layer, centre);
    // In bands from south to north, which keeps neighbours together.
    const Vec2 steps = (centre - Vec2{slot.x * kTileSize, slot.y * kTileSize}) * kLatticePerMetre;
    const auto x = static_cast<uint64_t>(steps.x);
    const auto y = static_cast<uint64_t>(steps.y);
    placed.push_back({slot, (y >> 15) << 40 | x << 20 | y, t});
  }
  std::ranges::sort(placed, {},
                    [](const Placed& p) { return std::tuple(p.slot.x, p.slot.y, p.rank); });

  struct Copy {
    size_t tile = SIZE_MAX;
    uint32_t point = 0;
  };
  std::vector<Copy> copies(sheet.points.size());
  for (size_t first = 0, i = 0; first < placed.size(); first = i) {
    Sheet& part = tiles[placed[first].slot].emplace_back(Sheet{sheet.material});
    const size_t end =
        std::ranges::find_if(placed.begin() + first, placed.end(),
                             [&](const Placed& p) { return p.slot != placed[first].slot; }) -
        placed.begin();
    part.triangles.reserve(end - first);
    part.points.reserve(std::min(sheet.points.size(), 2 * (end - first)));
    for (; i < end; ++i) {
      for (uint32_t& corner : placed[i].corners) {
        if (copies[corner].tile != first) {
          copies[corner] = {first, static_cast<uint32_t>(part.points.size())};
          part.points.push_back(sheet.points[corner]);
        }
        corner = copies[corner].point;
      }
      part.triangles.push_back(placed[i].corners);
    }
  }
}

}  // namespace

ChunkSlot ChunkSlot::At(v1::Layer layer, Vec2 p, uint64_t group) {
  return {layer, static_cast<int32_t>(std::floor(p.x / kTileSize)),
          static_cast<int32_t>(std::floor(p.y / kTileSize)), group};
}

const ChunkSet::Entry* ChunkSet::Find(const ChunkSlot& slot) const {
  const auto found = std::ranges::lower_bound(entries, slot, {}, &Entry::slot);
  return found != entries.end() && found->slot == slot ? &*found : nullptr;
}

void ChunkSetBuilder::AddThing(const ChunkSlot& slot, Key key,
                               std::function<void(MeshBuilder&)> draw) {
  if (latest_ == nullptr || latest_->first != slot) latest_ = &*contents_.try_emplace(slot).first;
  Contents& contents = latest_->second;
  contents.key = contents.key.With(key);
  contents.things.push_back(std::move(draw));
}

void ChunkSetBuilder::AddSheets(const ChunkSlot& slot, Key key,
                                std::function<std::vector<Sheet>()> make) {
  AddThing(slot, key, [make = std::move(make)](MeshBuilder& mesh) {
    for (const Sheet& sheet : make()) mesh.Add(sheet);
  });
}

void ChunkSetBuilder::ScatterSheets(v1::Layer layer, const Box& bounds, Key key,
                                    std::function<std::vector<Sheet>()> make) {
  if (bounds.empty()) return;
  const ChunkSlot first = ChunkSlot::At(layer, bounds.Grown(1).min);
  const ChunkSlot last = ChunkSlot::At(layer, bounds.Grown(1).max);
  for (int32_t x = first.x; x <= last.x; ++x) {
    for (int32_t y = first.y; y <= last.y; ++y) {
      Contents& contents = contents_[{layer, x, y}];
      contents.key = contents.key.With(key);
      contents.surfaces.push_back(surfaces_.size());
    }
  }
  surfaces_.push_back({layer, std::move(make)});
}

ChunkPtr ChunkSetBuilder::MakeChunk(const ChunkSlot& slot, const Contents& contents,
                                    const Terrain& terrain) const {
  const Vec2 centre = Vec2{slot.x + 0.5, slot.y + 0.5} * kTileSize;
  MeshBuilder mesh(At(centre, RoundToWhole(terrain.Height(centre))));
  for (const uint32_t number : contents.surfaces) {
    const Surface& surface = surfaces_[number];
    if (const auto part = surface.scattered.find(slot); part != surface.scattered.end()) {
      for (const Sheet& sheet : part->second) {
        IsThinned(sheet, lod_) ? mesh.Add(Thinned(sheet, lod_)) : mesh.Add(sheet);
      }
    }
  }
  for (const auto& draw : contents.things) draw(mesh);
  if (mesh.empty()) return nullptr;
  v1::ChunkInfo info;
  info.set_owner_kind(set_.owner_kind);
  info.set_owner_id(set_.owner_id);
  info.set_layer(slot.layer);
  info.set_lod(static_cast<uint32_t>(lod_));
  info.set_tile_x(slot.x);
  info.set_tile_y(slot.y);
  return std::make_shared<Chunk>(std::move(info), std::move(mesh).Finish(), slot.group);
}

ChunkSet ChunkSetBuilder::Finish(const ChunkSet* previous, Job& job) && {
  std::vector<std::pair<size_t, const Contents*>> stale;
  std::vector<Surface*> to_scatter;
  for (const auto& [slot, contents] : contents_) {
    const Key key = contents.key.With(job.terrain().key());
    const ChunkSet::Entry* old = previous ? previous->Find(slot) : nullptr;
    set_.entries.push_back({slot, key, old ? old->chunk : nullptr});
    if (old && old->key == key) continue;
    stale.emplace_back(set_.entries.size() - 1, &contents);
    for (const uint32_t number : contents.surfaces) {
      Surface& surface = surfaces_[number];
      if (!std::exchange(surface.needed, true)) to_scatter.push_back(&surface);
    }
  }
  job.pool().ForEach(to_scatter.size(), [&](size_t i) {
    Surface& surface = *to_scatter[i];
    surface.scattered = job.Run(Stage::kChunks, [&] {
      std::map<ChunkSlot, std::vector<Sheet>> tiles;
      for (const Sheet& sheet : surface.make()) Scatter(sheet, surface.layer, tiles);
      return tiles;
    });
  });
  job.pool().ForEach(stale.size(), [&](size_t i) {
    ChunkSet::Entry& entry = set_.entries[stale[i].first];
    ChunkPtr chunk = job.Run(
        Stage::kChunks, [&] { return MakeChunk(entry.slot, *stale[i].second, job.terrain()); });
    // An equal chunk from before may be encoded already.
    if (!chunk || !entry.chunk || chunk->info().hash() != entry.chunk->info().hash()) {
      entry.chunk = std::move(chunk);
    }
  });
  return std::move(set_);
}

}  // namespace citygen
