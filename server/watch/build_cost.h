// The work of generating what an update carries.

#pragma once

#include "core/generator/city_build.h"
#include "server/metrics/metrics.h"
#include "server/watch/held_pages.h"

namespace citygen::server {

// Makes the encodings that the delta's chunks lack, and adds the time to `cost`.
void EncodeChunks(const HeldPages::Delta& delta, v1::Encoding encoding, const ThreadPool& pool,
                  BuildMetrics& cost);

// Adds a finished build to the server's metrics.
void RecordBuild(const BuildMetrics& cost, Metrics& metrics);

}  // namespace citygen::server
