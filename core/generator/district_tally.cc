// What a district holds, in numbers.

#include <algorithm>

#include "core/generator/district.h"
#include "core/packing/pack_map.h"

namespace citygen {

void CountChunks(District& district) {
  for (const ChunkSet::Entry& entry : district.chunks.entries) {
    if (!entry.chunk) continue;
    ++district.counts.chunks;
    district.counts.triangles += entry.chunk->triangles();
    for (const ChunkPtr& prototype : entry.chunk->prototypes()) {
      if (std::ranges::count(district.prototypes, prototype) == 0) {
        district.prototypes.push_back(prototype);
      }
    }
  }
}

void Note(const District& district, BuildMetrics& metrics) {
  metrics.cells_rebuilt += district.counts.cells;
  metrics.fallbacks.insert(metrics.fallbacks.end(), district.fallbacks.begin(),
                           district.fallbacks.end());
}

size_t MemoryUsed(const District& district) {
  // Roughly what the stages keep of the footpath, ground and streets of a block.
  constexpr size_t kBytesPerBlock = 12000;
  constexpr size_t kBytesPerGroundPoint = 120;
  size_t bytes = sizeof(District);
  if (district.packing.value) bytes += district.packing->placed.capacity() * sizeof(Placed);
  for (const BuiltBlock& built : district.blocks) {
    bytes += kBytesPerBlock + built.block->ground.points().size() * kBytesPerGroundPoint +
             std::span(*built.lots).size_bytes() + std::span(*built.props).size_bytes() +
             built.buildings->capacity() * sizeof(Building);
  }
  for (const ChunkSet::Entry& entry : district.chunks.entries) {
    bytes += sizeof(entry) + (entry.chunk ? entry.chunk->MemoryUsed() : 0);
  }
  // A process grows by this much more, for small things and the allocator's rounding.
  return bytes + bytes / 3;
}

DistrictPtr WithoutStages(const District& district) {
  auto bare = std::make_shared<District>(district);
  bare->facades = {};
  bare->boundary = {};
  bare->layout = {};
  bare->packing = {};
  bare->blocks = std::vector<BuiltBlock>();
  return bare;
}

}  // namespace citygen
