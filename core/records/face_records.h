// What the stages make of one cell. Chunks and plans are views of it.

#pragma once

#include <memory>
#include <vector>

#include "core/buildings/building.h"
#include "core/buildings/props.h"
#include "core/packing/stock.h"
#include "core/parcels/lots.h"
#include "core/records/cached.h"
#include "core/streets/kerbs.h"

namespace citygen {

struct StreetLayout {
  Streets streets;
  Kerbs kerbs;
};

struct BuiltBlock {
  Cached<Block> block;
  Cached<std::vector<Lot>> lots;
  Cached<std::vector<Building>> buildings;
  Cached<std::vector<Prop>> props;
};

struct FaceRecords {
  std::shared_ptr<const PlottedCell> cell;
  Cached<Facades> facades;
  Cached<Stock> stock;  // Only if it packs models.
  Cached<CellBoundary> boundary;
  Cached<StreetLayout> layout;
  std::vector<BuiltBlock> blocks;
};

// Small courtyards and works are paved; open land is not.
bool IsPaved(const v1::CellParams& params, const BuiltBlock& built);

// An estimate in bytes.
size_t MemoryUsed(const FaceRecords& face);

}  // namespace citygen
