// Finds the latest district made for each page and level of one city, for as long as the page cache
// or a build holds it, and makes those that are lacking. Safe to use from any thread.

#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <tuple>
#include <vector>

#include "core/generator/page_cache.h"
#include "core/generator/revision_inputs.h"

namespace citygen {

class DistrictIndex {
 public:
  // `cache`, if given, must outlive it. What is replaced here leaves that, as does all at the end.
  explicit DistrictIndex(PageCache* cache = nullptr) : cache_(cache) {}
  DistrictIndex(const DistrictIndex&) = delete;
  ~DistrictIndex();

  // For districts of this city alone. What is replaced here leaves it too. Its budget starts at 0.
  PageCache& own_cache() { return own_cache_; }

  // Null unless it has the page's key.
  DistrictPtr Find(const PageRef& page) const;

  // Makes its districts known, as those of an earlier revision or of another level.
  void Put(const DistrictPtr& district);

  enum class Records { kKeep, kKeepInFullDetail };

  // Fills in each of `districts` that is null with that of its page, and returns how many it had to
  // make. It makes them in parallel, and adds the work to `metrics`. If the job is cancelled, some
  // stay null.
  size_t Fill(const RevisionInputs& inputs, std::span<const PageRef> pages,
              std::span<DistrictPtr> districts, Records records, Job& job, BuildMetrics& metrics);

 private:
  using Place = std::tuple<PageId, Lod, bool>;

  static Place PlaceOf(const PageRef& page) { return {page.id, page.lod, page.debug_layers}; }

  DistrictPtr Make(const RevisionInputs& inputs, const PageRef& page, Records records, Job& job);

  PageCache* const cache_;
  PageCache own_cache_{0};
  mutable std::mutex mutex_;
  std::map<Place, std::weak_ptr<const District>> districts_;
  size_t sweep_at_ = 0;
};

}  // namespace citygen
