#pragma once

#include <cstddef>

namespace citygen::server {

// A city's jobs of one lane start in the order of their posting, and only so many run at once.
enum class Lane {
  kEdits,       // One: loads the city, and does all that changes its newest revision.
  kGeometry,    // One: works out what watchers are sent.
  kResumes,     // One: works out what returning watchers hold.
  kQuickCalls,  // A few.
  kSlowCalls,   // A few, which may generate or read the past.
  kTransfers,   // Any number, since they wait for their peers. --max-exports bounds them.
};

inline constexpr size_t kLaneCount = 6;

}  // namespace citygen::server
