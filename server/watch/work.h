#pragma once

#include <span>

#include "core/generator/city_build.h"
#include "server/metrics/metrics.h"

namespace citygen::server {

struct Encoding {
  const Chunk* chunk;
  v1::Encoding form;
};

// The work of generating what an update carries.
struct Work {
  // Makes those that the chunks lack, and counts the time.
  void Encode(std::span<const Encoding> encodings, const ThreadPool& pool);

  // Adds it to the server's metrics.
  void Record(Metrics& metrics) const;

  BuildMetrics build;
};

}  // namespace citygen::server
