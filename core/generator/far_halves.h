// In the export of a window, the far halves of the roads round it stand for the land outside.

#pragma once

#include "core/generator/outer_land.h"

namespace citygen {

// It is the same at every level, and is one page however far it reaches.
std::shared_ptr<const OuterLand> MakeFarHalves(const CityModel& model, const Selection& selection);

}  // namespace citygen
