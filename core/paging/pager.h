// Generates only the parts of a city that are asked for, each at its own level of detail.
//
// At full detail a page has exactly the chunks that a whole build gives its owner. Everything here
// is safe to use from any thread but the pool's own.

#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/generator/generator.h"
#include "core/generator/page_cache.h"
#include "core/generator/page_ref.h"
#include "core/paging/viewport.h"

namespace citygen {

class RevisionInputs;

// To keep it is to keep its meshes, outside the cache's budget.
struct Page {
  // Perhaps none. The prototypes that they need are not among them.
  std::vector<ChunkPtr> chunks;
  CityCounts counts;
};

// Which cache keeps a page that was asked for. Either way it is found by all who ask.
enum class KeptBy { kSharedCache, kOwnCache };

// The pages of one revision.
class RevisionPages {
 public:
  const CityModel& model() const;

  // Holds all the land of a city that is not endless.
  Box extent() const;

  // Nearest first. It generates nothing. RESOURCE_EXHAUSTED, and soon, if more than `most_cells`
  // cells are in view.
  absl::StatusOr<std::vector<PageRef>> PagesIn(const Viewport& viewport, size_t most_cells,
                                               bool debug_layers = false) const;

  // Those of a city that is not endless, in full detail and in order of id.
  std::vector<PageRef> AllPages(bool debug_layers = false) const;

  // One for each of `refs`, which came from this object; none at all if cancelled. Those that the
  // cache lacks are generated in parallel, and their work is added to `metrics`. A city generates
  // for one such call at a time, so that nothing is made twice: ask for a few pages at once. The
  // refs, not the options, say whether there are debug layers.
  std::vector<Page> Make(std::span<const PageRef> refs, BuildMetrics& metrics,
                         const BuildOptions& options = {},
                         KeptBy kept_by = KeptBy::kSharedCache) const;

  // As CityBuild::CellPlan, and also empty if cancelled. It generates that cell if need be.
  std::optional<Plan> CellPlan(CellId id, const std::atomic<bool>* cancel = nullptr) const;

  // Bytes that it holds outside the cache.
  size_t MemoryUsed() const;

 private:
  friend class Pager;
  struct City;

  RevisionPages(std::shared_ptr<const RevisionInputs> inputs, std::shared_ptr<City> city)
      : inputs_(std::move(inputs)), city_(std::move(city)) {}

  // Empty if cancelled.
  std::vector<std::shared_ptr<const District>> Fetch(std::span<const PageRef> refs,
                                                     BuildMetrics& metrics,
                                                     const BuildOptions& options,
                                                     KeptBy kept_by) const;

  std::shared_ptr<const RevisionInputs> inputs_;
  std::shared_ptr<City> city_;
};

// For one city.
class Pager {
 public:
  // Both must outlive the pager and all that it opens. When those are gone, so is the city's share
  // of the cache.
  //
  // Without turns, no call waits for another that is generating, and both may make the same page.
  enum class Turns { kTaken, kNone };
  Pager(const ThreadPool& pool, PageCache& cache, Turns turns = Turns::kTaken);

  // For this city alone. It keeps next to nothing until it is given a budget.
  PageCache& own_cache() const;

  // Cheap. Share the result among all who look at the revision, since it remembers keys. It takes
  // over those of `previous`, or else of the last one opened, where no edit came near.
  std::shared_ptr<const RevisionPages> Open(const CityModel& model,
                                            const RevisionPages* previous = nullptr) const;

  // A Generator that is given this shares cells with the pager, and so their encodings.
  const std::shared_ptr<DistrictIndex>& index() const;
  [[deprecated("use index")]] const std::shared_ptr<DistrictIndex>& shelf() const {
    return index();
  }

 private:
  std::shared_ptr<RevisionPages::City> city_;
};

}  // namespace citygen
