// Draws a text map, tile by tile.

#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "core/buildings/model_library.h"
#include "core/chunks/chunk_set.h"
#include "core/records/cached.h"
#include "core/textmap/map_planting.h"
#include "core/textmap/pack_map.h"

namespace citygen {

// Immutable, and safe to use from any thread.
class MapChunks {
 public:
  // The map and the parameters must outlive it. `key` covers all the rest.
  MapChunks(const TextMap& map, const v1::CellParams& params, std::span<const ModelPtr> models,
            Cached<Packing> packing, Key seed, Key key);
  MapChunks(const MapChunks&) = delete;

  // The models whose middles lie in a tile.
  std::span<const Placed* const> PlacedIn(int32_t x, int32_t y) const;

  void AddTile(int32_t x, int32_t y, Lod lod, ChunkSetBuilder& chunks) const;

 private:
  Cached<Packing> packing_;
  Key key_;
  MapGround ground_;
  MapPlanting planting_;
  ModelLibrary library_;
  Key ground_key_;
  std::map<ChunkSlot, std::vector<const Placed*>> tiles_;
  std::map<const Model*, std::shared_ptr<const Prototype>> boxes_;
};

}  // namespace citygen
