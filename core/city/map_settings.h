// The text map that a city may be made from, as part of its settings.

#pragma once

#include <memory>

#include "core/assets/asset_source.h"
#include "core/document/limits.h"
#include "core/network/network.h"

namespace citygen {

// Null if the settings name none. It reads the file unless `before` has the same map.
absl::StatusOr<std::shared_ptr<const TextMap>> LoadTextMap(const v1::City& settings,
                                                           const Network& before,
                                                           const AssetSource& assets);

// 0 without a map.
uint64_t EstimateMapBuildings(const Network& network);

// That a city with a map has no nodes, and is within the limits.
absl::Status CheckMapCity(const Network& network, const CityLimits& limits);

}  // namespace citygen
