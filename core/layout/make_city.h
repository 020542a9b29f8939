#pragma once

#include "absl/status/statusor.h"
#include "citygen/v1/recipe.pb.h"
#include "core/city/city_model.h"

namespace citygen {

struct NewCity {
  CityModel model;
  v1::RecipeSummary summary;
};

// Draws or imports a primary network, and chooses its cells' presets. The same recipe gives the
// same city. Of the recipe's assets, only the terrain's are named by the result.
absl::StatusOr<NewCity> MakeCity(const v1::CityRecipe& recipe, const AssetSource& assets,
                                 const CityLimits& limits = {});

}  // namespace citygen
