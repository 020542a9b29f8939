#pragma once

#include <cstdint>

namespace citygen {

// How large a city may grow. Past a limit comes RESOURCE_EXHAUSTED, with the limit's name.
struct CityLimits {
  uint64_t max_nodes = 100'000;  // "max-nodes"
  uint64_t max_roads = 200'000;  // "max-roads"
  // Both are estimates from the cells' areas and parameters, made before anything is generated.
  uint64_t max_buildings = 3'000'000;  // "max-buildings"
  uint64_t max_cell_lots = 500'000;    // "max-cell-lots"

  // For what was accepted once, and so must load whatever the limits are now.
  static constexpr CityLimits None() { return {UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX}; }
};

}  // namespace citygen
