#include "server/watch/build_cost.h"

#include <numeric>

#include "core/generator/thread_pool.h"
#include "server/base/clock.h"

namespace citygen::server {

void EncodeChunks(const HeldPages::Delta& delta, v1::Encoding encoding, const ThreadPool& pool,
                  BuildMetrics& cost) {
  const Clock::time_point start = Clock::now();
  std::vector<double> seconds(delta.put.size());
  pool.ForEach(delta.put.size(), [&](size_t i) {
    const Clock::time_point begun = Clock::now();
    delta.put[i].chunk->Encoded(encoding);
    seconds[i] = SecondsSince(begun);
  });
  cost.encode_seconds += std::reduce(seconds.begin(), seconds.end());
  cost.seconds += SecondsSince(start);
}

void RecordBuild(const BuildMetrics& cost, Metrics& metrics) {
  metrics.Add(Counter::kBuilds, 1, {"finished"});
  metrics.Observe(Histogram::kBuild, cost.seconds);
  metrics.Observe(Histogram::kEncode, cost.encode_seconds);
  metrics.Add(Counter::kCellsRebuilt, static_cast<double>(cost.cells_rebuilt));
  for (size_t i = 0; i < kStageNames.size(); ++i) {
    if (cost.stage_runs[i] == 0) continue;
    metrics.Observe(Histogram::kStage, cost.stage_seconds[i], {kStageNames[i]});
  }
  for (const Fallback& fallback : cost.fallbacks) {
    metrics.Add(Counter::kFallbacks, 1, {kStageNames[static_cast<size_t>(fallback.stage)]});
  }
}

}  // namespace citygen::server
