// One city's newest revision as pages, for those who want only a part of it. It generates nothing
// until a page is asked for. Safe to call from any thread.

#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "core/paging/pager.h"
#include "server/base/strand.h"
#include "server/history/version.h"
#include "server/resources/context.h"

namespace citygen::server {

class CityPages {
 public:
  // It must not outlive these pages.
  struct Edition {
    uint64_t revision = 0;
    std::shared_ptr<const RevisionPages> atlas;
    std::optional<Clock::time_point> edited;  // When the edit that made it arrived, if here.
  };

  CityPages(Context& context, const Version& first);

  // As WatchHub's.
  void Foresee(const Version* version);
  void Offer(const Version& version, std::optional<Clock::time_point> edited);

  Edition newest() const;

  // Of the version that is being stored; null if there is none.
  std::shared_ptr<const RevisionPages> coming() const;

  // Of any revision.
  std::shared_ptr<const RevisionPages> Open(const CityModel& model) const {
    return pager_.Open(model);
  }

  // Nearest first; or the limit that the viewport passes.
  absl::StatusOr<std::vector<PageRef>> PagesIn(const RevisionPages& atlas, const Viewport& viewport,
                                               bool debug_layers) const;

  const ThreadPool& pool() const { return pool_; }
  const std::shared_ptr<DistrictIndex>& shelf() const { return pager_.index(); }

  // On which the city's watchers take turns to generate.
  Strand& strand() const { return *strand_; }

 private:
  const Limits& limits_;
  const ThreadPool pool_;
  const Pager pager_;
  const std::shared_ptr<Strand> strand_;

  mutable std::mutex mutex_;
  Edition newest_;
  Edition coming_;
};

}  // namespace citygen::server
