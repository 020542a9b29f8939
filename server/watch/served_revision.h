// One revision as watchers are sent it.

#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "core/paging/pager.h"
#include "server/resources/job.h"
#include "server/watch/held_pages.h"
#include "server/watch/update.h"
#include "server/watch/view.h"

namespace citygen::server {

// Its pages can be made only while the CityPages that it came from lives.
struct ServedRevision {
  struct SharedUpdate {
    UpdatePtr update;
    HeldPages::Snapshot held;  // After it.
  };

  ServedRevision(uint64_t number, std::shared_ptr<const RevisionPages> its_pages,
                 std::optional<Clock::time_point> edit_arrived)
      : revision(number), pages(std::move(its_pages)), edited(edit_arrived) {}

  const uint64_t revision;
  const std::shared_ptr<const RevisionPages> pages;
  const std::optional<Clock::time_point> edited;  // When the edit that made it arrived, if here.

  // Jobs that are stopped, with ABORTED, if it is dropped as stale or could not be stored.
  JobGroup builders;

  // The rest is what watchers of the whole city share. Only jobs of the geometry lane touch it.

  const std::vector<PageRef>& AllPages(bool debug_layers) {
    std::optional<std::vector<PageRef>>& refs = all_pages[debug_layers];
    if (!refs) refs = pages->AllPages(debug_layers);
    return *refs;
  }

  std::array<std::optional<std::vector<PageRef>>, 2> all_pages;
  std::map<std::pair<uint64_t, View>, SharedUpdate> updates;  // By the revision held before.
  BuildMetrics cost;
};

using ServedRevisionPtr = std::shared_ptr<ServedRevision>;

}  // namespace citygen::server
