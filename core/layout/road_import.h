#pragma once

#include "absl/status/statusor.h"
#include "citygen/v1/recipe.pb.h"
#include "core/assets/asset_source.h"
#include "core/layout/sketch.h"

namespace citygen {

// The primary network of the recipe's map, cut to its bounds, its size and the terrain's data.
// Centres `terrain` on the roads, unless it has a georeference. Says what it did in `summary`.
absl::StatusOr<Sketch> ImportRoads(const v1::CityRecipe& recipe, const AssetSource& assets,
                                   v1::Terrain& terrain, v1::RecipeSummary& summary);

}  // namespace citygen
