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

  // As far as the options ask. Nothing else may have the chunk yet.
  void Encode(Chunk& chunk) {
    const uint32_t layer = 1U << chunk.info().layer();
    if (((options_.plain_layers | options_.compact_layers) & layer) == 0) return;
    const auto start = std::chrono::steady_clock::now();
    if ((options_.plain_layers & layer) != 0) chunk.Encoded(v1::ENCODING_PLAIN);
    if ((options_.compact_layers & layer) != 0) chunk.Encoded(v1::ENCODING_COMPACT);
    chunk.ReleaseMesh();
    encode_nanoseconds_ += NanosecondsSince(start);
  }

  // Returns what `work` does, and counts it toward `stage`. It must not use the pool.
  template <typename Work>
  auto Run(Stage stage, Work work) {
    const auto start = std::chrono::steady_clock::now();
    auto result = work();
    nanoseconds_[static_cast<size_t>(stage)] += NanosecondsSince(start);
    ++runs_[static_cast<size_t>(stage)];
    return result;
  }

  // Adds to what is there.
  void Report(BuildMetrics& metrics) const {
    for (size_t i = 0; i < kStageNames.size(); ++i) {
      metrics.stage_seconds[i] += 1e-9 * nanoseconds_[i];
      metrics.stage_runs[i] += runs_[i];
    }
    metrics.encode_seconds += 1e-9 * encode_nanoseconds_;
  }

 private:
  static int64_t NanosecondsSince(std::chrono::steady_clock::time_point start) {
    return std::chrono::nanoseconds(std::chrono::steady_clock::now() - start).count();
  }

  const CityModel& model_;
  const ThreadPool& pool_;
  const BuildOptions& options_;
  std::array<std::atomic<int64_t>, kStageNames.size()> nanoseconds_{};
  std::array<std::atomic<uint64_t>, kStageNames.size()> runs_{};
  std::atomic<int64_t> encode_nanoseconds_ = 0;
};

}  // namespace citygen
