// A district is all that was generated for one page: its chunks, and the records behind them.

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/chunks/chunk_set.h"
#include "core/generator/city_build.h"
#include "core/generator/page_ref.h"
#include "core/records/face_records.h"
#include "core/records/tile_records.h"

namespace citygen {

// Immutable once it is shared.
struct District {
  // Takes the chunks, and fills in their counts and prototypes.
  void SetChunks(ChunkSet set);

  // Records that a shape with these points had to be paved from its outline.
  void NoteUntangled(Stage stage, std::span<const Vec3> points, const char* what);

  PageRef page;
  std::shared_ptr<const FaceRecords> records;  // Of a cell, which need not keep them.
  std::optional<TileRecords> tile;             // Of the countryside.
  ChunkSet chunks;
  std::vector<ChunkPtr> prototypes;  // Those that the chunks need, each once.
  CityCounts counts;
  std::vector<Fallback> fallbacks;
};

using DistrictPtr = std::shared_ptr<const District>;

// What a new district may take over from earlier ones of its page. Either may be null.
struct Precedents {
  const ChunkSet* chunks() const { return same_level ? &same_level->chunks : nullptr; }

  const District* same_level = nullptr;
  const FaceRecords* records = nullptr;
};

// An estimate in bytes, with the encodings made so far.
size_t MemoryUsed(const District& district);

}  // namespace citygen
