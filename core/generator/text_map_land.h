// A city that is made from a text map has no cells: all of it is outer land.

#pragma once

#include "core/generator/outer_land.h"

namespace citygen {

// As OuterLand::Of, for a model that has a text map.
std::shared_ptr<const OuterLand> MakeTextMapLand(const CityModel& model, const OuterLand* previous);

}  // namespace citygen
