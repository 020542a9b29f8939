// Gathers the roads that shape a face of the network.

#pragma once

#include <optional>

#include "core/city/city_model.h"
#include "core/streets/cell_boundary.h"

namespace citygen {

// No road further than this from a face is part of its surroundings.
inline constexpr double kSurroundingsReach = 24;

Surroundings SurroundingsOf(const Face& face, const CityModel& model,
                            std::optional<Box> horizon = std::nullopt);

}  // namespace citygen
