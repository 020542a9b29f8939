// The edge of a city that has no straight sides.

#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/layout/patterns.h"

namespace citygen {

// Metres beyond the site's rim, a rounded shape as wide as it; negative inside.
double BeyondRim(const Site& site, Vec2 p);

// Closed lines along the rim, and along the shores and steep land inside it.
std::vector<Polyline> Outline(const Site& site);

// The network of `lines` and the outline, without what sticks out of it.
absl::StatusOr<Sketch> Enclose(const Site& site, const std::vector<Polyline>& outline,
                               const std::vector<Polyline>& lines);

}  // namespace citygen
