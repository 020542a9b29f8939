#include "core/chunks/chunk_set.h"

#include <algorithm>

#include "core/base/assert.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

// A tile's triangles are put in an order of their own, so that a change elsewhere in the surface
// leaves the tile's bytes as they were.
void Scatter(const SurfaceMesh& surface, v1::Layer layer,
             std::map<ChunkSlot, std::vector<SurfaceMesh>>& tiles) {
  struct Placed {
    uint64_t rank;
    Triangle corners;
  };
  const auto place = [&](uint32_t point) { return surface.points[point].at; };
  std::map<ChunkSlot, std::vector<Placed>> by_tile;
  auto latest = by_tile.end();
  for (Triangle t : surface.triangles) {
    std::rotate(t.begin(), std::ranges::min_element(t, {}, place), t.end());
    const Vec2 centre = (place(t[0]) + place(t[1]) + place(t[2])).xy() / 3;
    const ChunkSlot slot = ChunkSlot::At(layer, centre);
    if (latest == by_tile.end() || latest->first != slot) latest = by_tile.try_emplace(slot).first;
    // In bands from south to north, which keeps neighbours together.
    const Vec2 steps = (centre - Vec2{slot.x * kTileSize, slot.y * kTileSize}) * kLatticePerMetre;
    const auto x = static_cast<uint64_t>(steps.x);
    const auto y = static_cast<uint64_t>(steps.y);
    latest->second.push_back({(y >> 15) << 40 | x << 20 | y, t});
  }
  for (auto& [slot, placed] : by_tile) {
    std::ranges::sort(placed, {}, &Placed::rank);
    SurfaceMesh& part = tiles[slot].emplace_back(SurfaceMesh{surface.material});
    part.triangles.resize(placed.size());
    std::ranges::transform(placed, part.triangles.begin(), &Placed::corners);
    const std::span<const uint32_t> used = NumberByFirstUse(part.triangles, surface.points.size());
    part.points.reserve(used.size());
    for (const uint32_t point : used) part.points.push_back(surface.points[point]);
  }
}

}  // namespace

ChunkSlot ChunkSlot::At(v1::Layer layer, Vec2 p, uint64_t group) {
  const Tile tile = Tile::At(p);
  return {layer, tile.x, tile.y, group};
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

void ChunkSetBuilder::AddLastingThing(const ChunkSlot& slot, Key key,
                                      std::function<void(MeshBuilder&)> draw) {
  AddThing(slot, key, std::move(draw));
  ++latest_->second.lasting_things;
}

void ChunkSetBuilder::AddSurfaces(const ChunkSlot& slot, Key key,
                                  std::function<std::vector<SurfaceMesh>()> make) {
  AddThing(slot, key, [make = std::move(make)](MeshBuilder& mesh) {
    for (const SurfaceMesh& surface : make()) mesh.Add(surface);
  });
}

void ChunkSetBuilder::ScatterSurfaces(v1::Layer layer, const Box& bounds, Key key,
                                      std::function<std::vector<SurfaceMesh>()> make) {
  if (bounds.empty()) return;
  const ChunkSlot first = ChunkSlot::At(layer, bounds.Grown(1).min);
  const ChunkSlot last = ChunkSlot::At(layer, bounds.Grown(1).max);
  for (int32_t x = first.x; x <= last.x; ++x) {
    for (int32_t y = first.y; y <= last.y; ++y) {
      Contents& contents = contents_[{layer, x, y}];
      contents.key = contents.key.With(key);
      contents.sources.push_back(sources_.size());
    }
  }
  sources_.push_back({layer, std::move(make)});
}

std::shared_ptr<Chunk> ChunkSetBuilder::MakeChunk(const ChunkSlot& slot, Contents& contents,
                                                  const Terrain& terrain) const {
  const Vec2 centre = Vec2{slot.x + 0.5, slot.y + 0.5} * kTileSize;
  const Vec3 origin = At(centre, RoundToWhole(terrain.Height(centre)));
  MeshBuilder mesh(origin);
  for (const uint32_t number : contents.sources) {
    const SurfaceSource& source = sources_[number];
    if (const auto part = source.scattered.find(slot); part != source.scattered.end()) {
      for (const SurfaceMesh& surface : part->second) mesh.Add(surface);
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
  std::function<Mesh()> redraw;
  if (contents.sources.empty() && contents.lasting_things == contents.things.size()) {
    redraw = [origin, things = std::move(contents.things)] {
      MeshBuilder again(origin);
      for (const auto& draw : things) draw(again);
      return std::move(again).Finish();
    };
  }
  return std::make_shared<Chunk>(std::move(info), std::move(mesh).Finish(), slot.group,
                                 std::move(redraw));
}

ChunkSet ChunkSetBuilder::Finish(const ChunkSet* previous, const Terrain& terrain,
                                 ChunkWork& work) && {
  CITYGEN_ASSERT(previous == nullptr ||
                 std::ranges::is_sorted(previous->entries, {}, &ChunkSet::Entry::slot));
  std::vector<std::pair<size_t, Contents*>> stale;
  std::vector<SurfaceSource*> to_scatter;
  for (auto& [slot, contents] : contents_) {
    const Key key = contents.key.With(terrain.key());
    const ChunkSet::Entry* old = previous ? previous->Find(slot) : nullptr;
    set_.entries.push_back({slot, key, old ? old->chunk : nullptr});
    if (old && old->key == key) continue;
    stale.emplace_back(set_.entries.size() - 1, &contents);
    for (const uint32_t number : contents.sources) {
      SurfaceSource& source = sources_[number];
      if (!std::exchange(source.needed, true)) to_scatter.push_back(&source);
    }
  }
  work.ForEach(to_scatter.size(), [&](size_t i) {
    SurfaceSource& source = *to_scatter[i];
    work.Measure([&] {
      for (const SurfaceMesh& surface : source.make())
        Scatter(surface, source.layer, source.scattered);
    });
  });
  work.ForEach(stale.size(), [&](size_t i) {
    ChunkSet::Entry& entry = set_.entries[stale[i].first];
    std::shared_ptr<Chunk> chunk;
    work.Measure([&] { chunk = MakeChunk(entry.slot, *stale[i].second, terrain); });
    // An equal chunk from before may be encoded already.
    if (!chunk || !entry.chunk || chunk->info().hash() != entry.chunk->info().hash()) {
      if (chunk) work.Encode(*chunk);
      entry.chunk = std::move(chunk);
    }
  });
  return std::move(set_);
}

}  // namespace citygen
