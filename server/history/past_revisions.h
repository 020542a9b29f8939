// A city's revisions other than the newest. The last one that was loaded is kept for a few seconds,
// since its reader usually comes back for more. Safe to call from any thread.

#pragma once

#include <mutex>
#include <optional>

#include "server/history/version.h"
#include "server/resources/context.h"

namespace citygen::server {

class PastRevisions {
 public:
  PastRevisions(Context& context, CityKey city)
      : context_(context), city_(city), holding_(context.scheduler.memory()) {}

  // For both, the city must have reached the revision.
  absl::StatusOr<Version> At(uint64_t revision, Job& job);
  // Much cheaper, unless the city is endless.
  absl::StatusOr<v1::City> DocumentAt(uint64_t revision, Job& job);

  // Lets go of what it keeps, unless that has been used since `since`.
  void ForgetUnused(Clock::time_point since);

 private:
  Context& context_;
  const CityKey city_;

  std::mutex mutex_;
  std::optional<Version> kept_;
  Clock::time_point used_;
  MemoryBudget::Holding holding_;
};

}  // namespace citygen::server
