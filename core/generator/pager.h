// Generates only the parts of a city that are asked for, each at its own level of detail.
//
// At full detail a page has exactly the chunks that a whole build gives its owner. Everything here
// is safe to use from any thread but the pool's own.

#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/generator/city_build.h"
#include "core/generator/page_cache.h"
#include "core/generator/thread_pool.h"
#include "core/generator/viewport.h"

namespace citygen {

class Shelf;

// A cell, a road, or one tile of the land outside.
struct PageId {
  v1::OwnerKind owner_kind = v1::OWNER_KIND_UNSPECIFIED;
  uint64_t owner_id = 0;
  int32_t tile_x = 0;
  int32_t tile_y = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the comparison with 0 for a pointer.
  friend auto operator<=>(const PageId&, const PageId&) = default;
};

struct PageRef {
  PageId id;
  Lod lod = Lod::kFull;
  bool debug_layers = false;
  // Pages of one id and key have the same chunks, in any revision. It covers the level.
  Key key;
  double distance = 0;  // Metres from the eye.
};

// To keep it is to keep its meshes, outside the cache's budget.
struct Page {
  // Perhaps none. The prototypes that they need are not among them.
  std::vector<ChunkPtr> chunks;
  CityCounts counts;
};

// The pages of one revision.
class Atlas {
 public:
  virtual ~Atlas() = default;

  virtual const CityModel& model() const = 0;

  // Nearest first. It generates nothing. RESOURCE_EXHAUSTED, and soon, if more than `most_cells`
  // cells are in view.
  virtual absl::StatusOr<std::vector<PageRef>> PagesIn(const Viewport& viewport, size_t most_cells,
                                                       bool debug_layers = false) const = 0;

  // One for each of `refs`, which came from this atlas. Those that the cache lacks are generated in
  // parallel, and their work is added to `metrics`. A city generates for one such call at a time,
  // so that nothing is made twice: ask for a few pages at once.
  virtual std::vector<Page> Make(std::span<const PageRef> refs, BuildMetrics& metrics) const = 0;

  // As CityBuild::CellPlan. It generates that cell if need be.
  virtual std::optional<Plan> CellPlan(CellId id) const = 0;
};

// For one city.
class Pager {
 public:
  // Both must outlive the pager and its atlases. When those are gone, so is the city's share of the
  // cache.
  Pager(const ThreadPool& pool, PageCache& cache);

  // Cheap. Share the result among all who look at the revision, since it remembers keys.
  std::shared_ptr<const Atlas> Open(const CityModel& model) const;

  // A Generator that is given this shares cells with the pager, and so their encodings.
  const std::shared_ptr<Shelf>& shelf() const { return shelf_; }

 private:
  const ThreadPool& pool_;
  std::shared_ptr<Shelf> shelf_;
};

}  // namespace citygen
