// What every part of one build shares: its threads, its options and its clocks. It gives a stage
// nothing that geometry could depend on. Safe to use from any of the pool's threads.

#pragma once

#include <array>
#include <atomic>
#include <chrono>

#include "core/chunks/chunk_set.h"
#include "core/generator/generator.h"

namespace citygen {

class Job final : public ChunkWork {
 public:
  // Both must outlive it.
  Job(const ThreadPool& pool, const BuildOptions& options) : pool_(pool), options_(options) {}

  const BuildOptions& options() const { return options_; }
  bool cancelled() const { return options_.cancel != nullptr && *options_.cancel; }

  void ForEach(size_t count, const std::function<void(size_t)>& body) override {
    pool_.ForEach(count, body);
  }

  // As far as the options ask.
  void Encode(Chunk& chunk) override {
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

  void Measure(absl::FunctionRef<void()> work) override {
    Run(Stage::kChunks, [&] {
      work();
      return true;
    });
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

  const ThreadPool& pool_;
  const BuildOptions& options_;
  std::array<std::atomic<int64_t>, kStageNames.size()> nanoseconds_{};
  std::array<std::atomic<uint64_t>, kStageNames.size()> runs_{};
  std::atomic<int64_t> encode_nanoseconds_ = 0;
};

}  // namespace citygen
