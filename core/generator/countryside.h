// The outer halves of the roads round a city, a footpath, and then meadows, woods and water.

#pragma once

#include "core/generator/outer_land.h"

namespace citygen {

// As OuterLand::Of, for a model that has no text map. An endless city's has no tiles.
std::shared_ptr<const OuterLand> MakeCountryside(const CityModel& model, const OuterLand* previous);

}  // namespace citygen
