#pragma once

#include <atomic>
#include <memory>

#include "absl/status/statusor.h"
#include "server/base/limits.h"

namespace citygen::server {

// Counts things that exist at once against a limit. Safe to use from any thread.
class Quota {
 public:
  // Holds what was taken until its last copy goes.
  using Place = std::shared_ptr<void>;

  Quota(const Limits& limits, Limit limit) : limits_(limits), limit_(limit) {}

  absl::StatusOr<Place> Take(uint64_t count = 1) {
    const uint64_t taken = *taken_ += count;
    Place place(nullptr, [counter = taken_, count](void*) { *counter -= count; });
    if (absl::Status status = CheckLimit(limits_, limit_, taken); !status.ok()) return status;
    return place;
  }

  uint64_t taken() const { return *taken_; }

 private:
  const Limits& limits_;
  const Limit limit_;
  const std::shared_ptr<std::atomic<uint64_t>> taken_ = std::make_shared<std::atomic<uint64_t>>();
};

}  // namespace citygen::server
