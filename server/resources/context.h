// What every city on a server shares. Network threads never block or generate: all other work is a
// job of `scheduler`.

#pragma once

#include <cstdint>

#include "core/document/limits.h"
#include "core/generator/page_cache.h"
#include "server/base/limits.h"
#include "server/base/quota.h"
#include "server/metrics/metrics.h"
#include "server/resources/assets.h"
#include "server/resources/scheduler.h"
#include "server/store/store.h"

namespace citygen::server {

struct Settings {
  int threads = 0;  // For one rebuild; 0 means one per core.
  double heartbeat_seconds = 10;
  double stall_seconds = 300;
  double presence_seconds = 30;
  double idle_seconds = 600;
  uint64_t memory_budget = uint64_t{2} << 30;
  uint64_t chunk_cache_budget = uint64_t{512} << 20;
  Limits limits;

  CityLimits city_limits() const {
    return {limits.nodes, limits.roads, limits.buildings, limits.cell_lots};
  }
};

struct Context {
  Store& store;
  Metrics& metrics;
  const Settings settings;
  Assets assets{store, settings.limits};
  PageCache chunk_cache{settings.chunk_cache_budget};
  Quota exported_buildings{settings.limits, &Limits::export_buildings};
  // Each transfer may keep a thread while it waits for its peer.
  Scheduler scheduler{settings.memory_budget, 512 + settings.limits.exports};
};

}  // namespace citygen::server
