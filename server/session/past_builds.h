// Geometry of revisions other than the newest: for exports, and to learn what a returning watcher
// holds. Those who come back after a restart ask for neighbouring revisions, so one generator
// serves them in turn, and goes when they have stopped coming.
//
// Safe to call from any thread.

#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "core/generator/generator.h"
#include "server/base/clock.h"

namespace citygen::server {

class PastBuilds {
 public:
  explicit PastBuilds(int threads) : pool_(threads) {}

  absl::StatusOr<std::shared_ptr<const CityBuild>> Build(const CityModel& model, bool debug_layers,
                                                         const std::atomic<bool>& give_up) {
    const std::lock_guard lock(mutex_);
    if (!generator_) generator_ = std::make_unique<Generator>(pool_);
    auto build = generator_->Build(model, {.debug_layers = debug_layers, .cancel = &give_up});
    used_ = Clock::now();
    if (!build) return absl::CancelledError("the caller has gone");
    return build;
  }

  void Tick(Clock::time_point now) {
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (lock && now - used_ > kKept) generator_.reset();
  }

 private:
  static constexpr std::chrono::seconds kKept{5};

  const ThreadPool pool_;
  std::mutex mutex_;
  std::unique_ptr<Generator> generator_;
  Clock::time_point used_;
};

}  // namespace citygen::server
