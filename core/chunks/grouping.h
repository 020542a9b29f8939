// Decides which things of a face share a chunk.
//
// Moving a primary road changes the blocks along it, and seldom one further in. So a block shares
// its chunks with those that front the same roads, and a piece of street goes with a block beside
// it.

#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "core/chunks/chunk_set.h"
#include "core/records/face_records.h"
#include "core/streets/road_mesh.h"

namespace citygen {

class Grouping {
 public:
  // The face needs its land and layout, and must outlive this.
  explicit Grouping(const FaceRecords& face);

  // For all that a block has in `layer`. Nothing if the block is too large for one chunk.
  std::optional<ChunkSlot> OfBlock(size_t block, v1::Layer layer) const;

  std::map<ChunkSlot, PavedPart> PrimaryRoads() const;
  std::map<ChunkSlot, PavedPart> Streets() const;

 private:
  struct Home {
    Vec2 at;
    std::pair<uint64_t, uint64_t> roads;  // The least and greatest ids of those that it fronts.
  };

  Vec2 RegionOf(Vec2 p) const;

  const FaceRecords& face_;
  std::vector<std::optional<Home>> homes_;  // For each block.
};

}  // namespace citygen
