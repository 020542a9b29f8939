#include "core/generator/district.h"

#include <algorithm>

namespace citygen {

void District::SetChunks(ChunkSet set) {
  chunks = std::move(set);
  for (const ChunkSet::Entry& entry : chunks.entries) {
    if (!entry.chunk) continue;
    ++counts.chunks;
    counts.triangles += entry.chunk->triangles();
    for (const ChunkPtr& prototype : entry.chunk->prototypes()) {
      if (std::ranges::count(prototypes, prototype) == 0) prototypes.push_back(prototype);
    }
  }
}

void District::NoteUntangled(Stage stage, std::span<const Vec3> points, const char* what) {
  const Box bounds = Bounds(Flattened(points));
  fallbacks.push_back(
      {stage, bounds.centre(), bounds.size().x * bounds.size().y,
       std::string("the edges of ") + what + " cross too often, so it is paved from its outline"});
}

size_t MemoryUsed(const District& district) {
  size_t bytes = sizeof(District) + (district.records ? MemoryUsed(*district.records) : 0);
  if (district.tile) bytes += MemoryUsed(*district.tile);
  for (const ChunkSet::Entry& entry : district.chunks.entries) {
    bytes += sizeof(entry) + (entry.chunk ? entry.chunk->MemoryUsed() : 0);
  }
  // A process grows by this much more, for small things and the allocator's rounding.
  return bytes + bytes / 3;
}

}  // namespace citygen
