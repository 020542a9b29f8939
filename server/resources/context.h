// What every city on a server shares.
//
// Threads. Network threads never block or generate. Each city has at most one task applying edits,
// one rebuilding and one paging, all on `cities`, which never makes a task wait: so no city can
// hold up another. Calls run on `quick`, or on `slow` if they may wait for geometry or a peer.

#pragma once

#include <cstdint>

#include "core/document/limits.h"
#include "core/generator/page_cache.h"
#include "server/base/executor.h"
#include "server/base/limits.h"
#include "server/base/quota.h"
#include "server/metrics/metrics.h"
#include "server/resources/assets.h"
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
  // Each export of a window builds geometry of its own, outside the budgets.
  Quota exported_buildings{settings.limits, &Limits::export_buildings};

  Executor cities{SIZE_MAX};
  Executor delivery{8};
  Executor quick{64};
  Executor slow{64 + settings.limits.exports};  // Each of those may wait long for its peer.

  // Returns once nothing is running. No calls may still be arriving.
  void Join() {
    // Tasks on each post to the others, but never without end.
    for (int round = 0; round < 3; ++round) {
      for (Executor* executor : {&quick, &slow, &cities, &delivery}) executor->Join();
    }
  }
};

}  // namespace citygen::server
