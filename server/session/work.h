#pragma once

#include "core/generator/city_build.h"
#include "server/metrics/metrics.h"

namespace citygen::server {

// The work of generating what an update carries.
struct Work {
  // Adds it to the server's metrics.
  void Record(Metrics& metrics) const;

  BuildMetrics build;
  double encode_seconds = 0;
};

}  // namespace citygen::server
