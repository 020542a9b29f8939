#include "server/watch/work.h"

#include <numeric>

#include "core/generator/thread_pool.h"
#include "server/base/clock.h"

namespace citygen::server {

void Work::Encode(std::span<const Encoding> encodings, const ThreadPool& pool) {
  const Clock::time_point start = Clock::now();
  std::vector<double> seconds(encodings.size());
  pool.ForEach(encodings.size(), [&](size_t i) {
    const Clock::time_point begun = Clock::now();
    encodings[i].chunk->Encoded(encodings[i].form);
    seconds[i] = SecondsSince(begun);
  });
  build.encode_seconds += std::reduce(seconds.begin(), seconds.end());
  build.seconds += SecondsSince(start);
}

void Work::Record(Metrics& metrics) const {
  metrics.Observe(Histogram::kBuild, build.seconds);
  metrics.Observe(Histogram::kEncode, build.encode_seconds);
  metrics.Add(Counter::kCellsRebuilt, static_cast<double>(build.cells_rebuilt));
  for (size_t i = 0; i < kStageNames.size(); ++i) {
    if (build.stage_runs[i] == 0) continue;
    metrics.Observe(Histogram::kStage, build.stage_seconds[i], {kStageNames[i]});
  }
  for (const Fallback& fallback : build.fallbacks) {
    metrics.Add(Counter::kFallbacks, 1, {kStageNames[static_cast<size_t>(fallback.stage)]});
  }
}

}  // namespace citygen::server
