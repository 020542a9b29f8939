// What every part of one build shares. Safe to use from any of the pool's threads.

#pragma once

#include <array>
#include <atomic>
#include <chrono>

#include "core/generator/generator.h"

namespace citygen {

class Job {
 public:
  Job(const CityModel& model, const ThreadPool& pool, const BuildOptions& options)
      : model_(model), pool_(pool), options_(options) {}

  const CityModel& model() const { return model_; }
  const Terrain& terrain() const { return *model_.terrain(); }
  const ThreadPool& pool() const { return pool_; }
  bool debug_layers() const { return options_.debug_layers; }
  bool cancelled() const { return options_.cancel != nullptr && *options_.cancel; }

  void Announce(const Chunk& chunk) const {
    if (options_.made) options_.made(chunk);
  }

  // Returns what `work` does, and counts it toward `stage`. It must not use the pool.
  template <typename Work>
  auto Run(Stage stage, Work work) {
    const auto start = std::chrono::steady_clock::now();
    auto result = work();
    const std::chrono::nanoseconds took = std::chrono::steady_clock::now() - start;
    nanoseconds_[static_cast<size_t>(stage)] += took.count();
    ++runs_[static_cast<size_t>(stage)];
    return result;
  }

  // Adds to what is there.
  void Report(BuildMetrics& metrics) const {
    for (size_t i = 0; i < kStageNames.size(); ++i) {
      metrics.stage_seconds[i] += 1e-9 * nanoseconds_[i];
      metrics.stage_runs[i] += runs_[i];
    }
  }

 private:
  const CityModel& model_;
  const ThreadPool& pool_;
  const BuildOptions& options_;
  std::array<std::atomic<int64_t>, kStageNames.size()> nanoseconds_{};
  std::array<std::atomic<uint64_t>, kStageNames.size()> runs_{};
};

}  // namespace citygen
