#pragma once

#include "core/city/city_model.h"

namespace citygen {

// Gives the cells of `city`, the document of `model`, presets as a real city has them: towers in
// the middle and lower away from it, older quarters round them, then terraces and suburbs, with
// parks between, industry on the low side of town, and winding streets on the slopes.
void ChoosePresets(const CityModel& model, v1::City& city);

}  // namespace citygen
