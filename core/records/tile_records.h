// What the stages make of one tile of the countryside.

#pragma once

#include <vector>

#include "core/buildings/props.h"
#include "core/parcels/open_land.h"
#include "core/records/cached.h"

namespace citygen {

struct TileRecords {
  Cached<OpenLand> land;
  Cached<std::vector<Prop>> trees;  // Only in full detail.
};

inline size_t MemoryUsed(const TileRecords& tile) {
  return tile.land->ground.points().size() * kBytesPerGroundPoint +
         (tile.trees.value ? std::span(*tile.trees).size_bytes() : 0);
}

}  // namespace citygen
