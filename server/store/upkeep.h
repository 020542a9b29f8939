// What a store needs from time to time: sealing, the end of removals that were cut short, and the
// removal of what its operator does not want kept. Every server that shares the store may do it at
// once, beside edits.

#pragma once

#include <atomic>
#include <cstdint>
#include <set>
#include <string>

#include "server/store/tables.h"

namespace citygen::server {

// With neither of the first two, all history is kept; with both, what either keeps. 0 is not set.
struct Retention {
  uint64_t revisions = 0;  // At least so many of each city's newest.
  double days = 0;         // Every revision that was its city's newest within so many days.
  double unused_asset_days = 0;
};

class Upkeep {
 public:
  Upkeep(Tables& tables, const Retention& retention) : tables_(tables), retention_(retention) {}

  // One at a time.
  absl::Status Run(int64_t now_micros);

  // Makes a run end soon, and later ones do little. From any thread.
  void Stop() { stop_ = true; }

 private:
  absl::Status FinishRemovals();
  absl::Status PruneCities(int64_t now_micros);

  Tables& tables_;
  const Retention retention_;
  std::set<std::string> strays_;  // As of the last run.
  std::atomic<bool> stop_ = false;
};

}  // namespace citygen::server
