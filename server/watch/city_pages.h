// One city's newest revision as pages. It generates nothing until a page is asked for.
//
// What viewports see goes in the server's chunk cache. What is watched whole is kept by the city
// itself, as far as the memory budget has room. Safe to call from any thread.

#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "core/paging/pager.h"
#include "server/history/version.h"
#include "server/resources/context.h"
#include "server/watch/served_revision.h"

namespace citygen::server {

class CityPages {
 public:
  CityPages(Context& context, const JobQueue& jobs, const Version& first);

  // As WatchHub's. Each returns the revision that it was given.
  ServedRevisionPtr Foresee(const Version* version, Clock::time_point edited);
  ServedRevisionPtr Offer(const Version& version, std::optional<Clock::time_point> edited);

  ServedRevisionPtr newest() const;

  // Of any revision.
  std::shared_ptr<const RevisionPages> Open(const Version& version) const;

  // Nearest first; or the limit that the viewport passes.
  absl::StatusOr<std::vector<PageRef>> PagesIn(const RevisionPages& pages, const Viewport& viewport,
                                               bool debug_layers) const;

  // Generates and encodes the first of `refs`: up to `cells` cells, fewer if they are large, with
  // the roads and tiles that lie between. The result has a page for each that was taken.
  absl::StatusOr<std::vector<Page>> MakeSome(const RevisionPages& pages,
                                             const std::deque<PageRef>& refs, int cells,
                                             const View& view, Job& job, BuildMetrics& cost);

  // Nothing for an unknown cell.
  absl::StatusOr<std::optional<Plan>> CellPlan(const RevisionPages& pages, CellId id,
                                               Job& job) const;

  // Bytes of what the city keeps itself.
  uint64_t kept() const { return holding_.bytes(); }
  void KeepAtMost(uint64_t bytes);

  const ThreadPool& pool() const { return pool_; }

 private:
  Context& context_;
  const ThreadPool pool_;
  MemoryBudget::Holding holding_;
  const Pager pager_;

  mutable std::mutex mutex_;
  ServedRevisionPtr newest_;
  ServedRevisionPtr coming_;
};

}  // namespace citygen::server
