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

struct Packing;

struct District {
  std::shared_ptr<const PlottedCell> cell;  // Null for the land outside.
  Lod lod = Lod::kFull;
  Key key;
  Cached<Facades> facades;
  Cached<CellBoundary> boundary;
  Cached<StreetLayout> layout;
  std::vector<BuiltBlock> blocks;
  Cached<Packing> packing;  // All the stages of a text map; of a cell, only its stock.
  ChunkSet chunks;
  std::vector<ChunkPtr> prototypes;  // Those that the chunks need, each once.
  CityCounts counts;
  std::vector<Fallback> fallbacks;
};

using DistrictPtr = std::shared_ptr<const District>;

// Returns `previous` if nothing that it depends on has changed, and null if the job is cancelled.
// Stages are taken over from `kin`, which may be of any level, or else from `previous`.
DistrictPtr MakeDistrict(std::shared_ptr<const PlottedCell> cell, Lod lod,
                         const DistrictPtr& previous, Job& job, const District* kin = nullptr);

// Only its chunks and counts, which are a small part of it below full detail.
DistrictPtr WithoutStages(const District& district);

// Covers all that districts depend on, but for the network and cells' parameters.
Key SettingsKey(const CityModel& model);

// The edge of the land outside.
Box Horizon(const CityModel& model);

// Small courtyards and works are paved; open land is not.
bool IsPaved(const v1::CellParams& params, const BuiltBlock& built);

// Of the land outside at any level, and of a cell in full.
ChunkSet DistrictChunks(const District& district, const ChunkSet* previous, Job& job);

// Of a cell below full detail.
ChunkSet SimpleChunks(const District& district, const ChunkSet* previous, Job& job);

// Fills in the counts of chunks and triangles, and the prototypes.
void CountChunks(District& district);

// Adds a district that was rebuilt.
void Note(const District& district, BuildMetrics& metrics);

// An estimate in bytes, with the encodings made so far.
size_t MemoryUsed(const District& district);

Plan::Building InPlan(const Building& building, CellId cell);

// With the cell's secondary streets only.
Plan PlanOf(const District& district, const PlottedCell& cell);

// Piers, and the debug layer of samples. Null if it has neither.
std::shared_ptr<const ChunkSet> RoadChunks(const PlottedRoad& road, Job& job);

}  // namespace citygen
