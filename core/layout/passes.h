#pragma once

#include "absl/status/status.h"
#include "core/layout/patterns.h"

namespace citygen {

// Joins the parts of a network that steep land or water keeps apart, by winding roads that climb at
// most 12%. A part that no such road reaches stays apart, unless it is too small to matter.
absl::Status JoinByPasses(const Site& site, Sketch& sketch);

}  // namespace citygen
