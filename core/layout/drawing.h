#pragma once

#include "absl/status/statusor.h"
#include "citygen/v1/recipe.pb.h"
#include "core/layout/patterns.h"

namespace citygen {

struct Drawing {
  Sketch sketch;  // Without roads if the site has no room for a cell.
  size_t roads_lost = 0;
};

// The layout's pattern, fitted to the land. Where too little of it survives, it is drawn again with
// closer roads, and on the gentle land only; the drawing that encloses most land to build on wins.
absl::StatusOr<Drawing> DrawOnLand(v1::Layout layout, const Site& site);

}  // namespace citygen
