// A district is all that was generated for one page: its chunks, and the records behind them.

#pragma once

#include <memory>
#include <vector>

#include "core/chunks/chunk_set.h"
#include "core/generator/city_build.h"
#include "core/generator/page_ref.h"
#include "core/records/face_records.h"

namespace citygen {

// Immutable once it is shared.
struct District {
  // Takes the chunks, and fills in their counts and prototypes.
  void SetChunks(ChunkSet set);

  PageRef page;
  // Only a cell has them, and need not keep them.
  std::shared_ptr<const FaceRecords> records;
  ChunkSet chunks;
  std::vector<ChunkPtr> prototypes;  // Those that the chunks need, each once.
  CityCounts counts;
  std::vector<Fallback> fallbacks;
};

using DistrictPtr = std::shared_ptr<const District>;

// What a new district may take over from earlier ones of its page. Either may be null.
struct Precedents {
  const ChunkSet* chunks = nullptr;  // Of the same level.
  const FaceRecords* records = nullptr;
};

// An estimate in bytes, with the encodings made so far.
size_t MemoryUsed(const District& district);

}  // namespace citygen
