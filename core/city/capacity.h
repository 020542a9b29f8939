// How much a city will hold, judged before any of it is generated.

#pragma once

#include <cstdint>

#include "absl/status/status.h"
#include "core/document/limits.h"
#include "core/network/cell_estimates.h"
#include "core/network/network.h"

namespace citygen {

// RESOURCE_EXHAUSTED, naming the limit, if `count` of `things` is over it.
absl::Status CheckCount(uint64_t count, const char* things, uint64_t limit, const char* name);

// These refuse only growth, so that a city that is over a limit can still be made smaller. The
// first checks nodes and roads; the second every limit.
absl::Status CheckNetworkSize(const Network& before, const Network& after,
                              const CityLimits& limits);
absl::Status CheckCapacity(const Network& before, const Network& after, const CityLimits& limits);

}  // namespace citygen
