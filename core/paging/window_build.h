// Builds a part of a city for an export.

#pragma once

#include <atomic>
#include <memory>

#include "absl/status/statusor.h"
#include "core/generator/city_build.h"
#include "core/generator/thread_pool.h"

namespace citygen {

// Square metres.
inline constexpr double kLargestEndlessWindow = 100e6;

// The cells that meet `window`, each as it is in any other build, and the whole width of their
// roads. There is no land outside them. RESOURCE_EXHAUSTED if the window is too large for an
// endless city, and FAILED_PRECONDITION if it meets no cell. CANCELLED once `cancel` is set.
absl::StatusOr<std::shared_ptr<const CityBuild>> BuildWindow(
    const CityModel& model, const Box& window, const ThreadPool& pool,
    const std::atomic<bool>* cancel = nullptr);

// The buildings that BuildWindow would make, as CityModel::estimated_buildings judges them.
absl::StatusOr<uint64_t> EstimateWindow(const CityModel& model, const Box& window);

}  // namespace citygen
