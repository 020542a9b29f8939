#pragma once

#include "absl/status/status.h"
#include "citygen/v1/recipe.pb.h"
#include "core/city/city_model.h"

namespace citygen {

// Sets the cells of `city`, the document of `model`, from the picture, which is as wide as `frame`
// and centred on it. Cells that a coloured picture leaves white stay as they are.
absl::Status ApplyLandUse(const v1::LandUseMap& spec, const Box& frame, const CityModel& model,
                          const AssetSource& assets, v1::City& city);

}  // namespace citygen
