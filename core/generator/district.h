// All that is generated for one face of the network: a cell, or the land outside every cell.
//
// Each stage's result is kept with a key of its inputs, and taken over by the next revision if that
// has the same key.

#pragma once

#include <memory>
#include <vector>

#include "core/buildings/building.h"
#include "core/buildings/props.h"
#include "core/generator/chunk_set.h"
#include "core/generator/job.h"
#include "core/parcels/lots.h"
#include "core/streets/kerbs.h"

namespace citygen {

template <typename T>
struct Cached {
  Key key;
  std::shared_ptr<const T> value;

  const T& operator*() const { return *value; }
  const T* operator->() const { return value.get(); }
};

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

struct District {
  std::shared_ptr<const PlottedCell> cell;  // Null for the land outside.
  Key key;
  Cached<Facades> facades;
  Cached<Land> land;
  Cached<StreetLayout> layout;
  std::vector<BuiltBlock> blocks;
  ChunkSet chunks;
  CityCounts counts;
  std::vector<Fallback> fallbacks;
};

// Returns `previous` if nothing that it depends on has changed, and null if the job is cancelled.
std::shared_ptr<const District> MakeDistrict(std::shared_ptr<const PlottedCell> cell,
                                             const std::shared_ptr<const District>& previous,
                                             Job& job);

ChunkSet DistrictChunks(const District& district, const ChunkSet* previous, Job& job);

// Piers, and the debug layer of samples.
ChunkSet RoadChunks(const PlottedRoad& road, Job& job);

}  // namespace citygen
