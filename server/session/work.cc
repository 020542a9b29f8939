#include "server/session/work.h"

namespace citygen::server {

void Work::Record(Metrics& metrics) const {
  metrics.Observe(Histogram::kBuild, build.seconds);
  metrics.Observe(Histogram::kEncode, encode_seconds);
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
