#pragma once

#include "absl/status/statusor.h"
#include "core/layout/sketch.h"

namespace citygen {

struct TidyCounts {
  size_t junctions = 0;  // Merged into others.
  size_t islands = 0;    // Roundabouts and strips between roads, too small to be cells.
  size_t stubs = 0;      // Short dead ends.
};

// Makes a planar network with one road from each junction to the next, in which junctions are about
// `distance` apart at least, and no cell is much narrower. Roads keep their courses.
absl::StatusOr<Sketch> Tidy(Sketch sketch, double distance, TidyCounts& counts);

}  // namespace citygen
