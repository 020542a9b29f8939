// Draws one tile of the countryside. What is passed must last until the builder has finished.

#pragma once

#include "core/chunks/chunk_set.h"
#include "core/parcels/verge.h"
#include "core/records/tile_records.h"

namespace citygen {

void AddOpenLand(Tile tile, const TileRecords& records, const Terrain& terrain,
                 ChunkSetBuilder& chunks);

// The tile's share of it. A change elsewhere along the verge leaves the tile's keys as they were.
void AddVerge(Tile tile, const Cached<Verge>& verge, double kerb_height, const Terrain& terrain,
              ChunkSetBuilder& chunks);

}  // namespace citygen
