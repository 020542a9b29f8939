// A network from dots on a picture, after Ilangovan, section 4.3.

#pragma once

#include "absl/status/statusor.h"
#include "citygen/v1/recipe.pb.h"
#include "core/assets/asset_source.h"
#include "core/layout/sketch.h"

namespace citygen {

// The picture is `size` metres wide, and centred on the origin. The nearest dots are joined first,
// as far as the branch limit and the least angle allow, by roads that cross no other.
absl::StatusOr<Sketch> ReadJunctionMap(const v1::JunctionMap& spec, double size,
                                       const AssetSource& assets);

}  // namespace citygen
