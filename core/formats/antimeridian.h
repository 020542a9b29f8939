// Cuts lines and areas at the 180th meridian, as RFC 7946 asks. Longitude is x: on the way in it
// runs on past 180 or -180, and on the way out it stays between them.

#pragma once

#include <span>
#include <vector>

#include "core/geometry/polygon.h"

namespace citygen {

std::vector<std::vector<Vec3>> CutAtAntimeridian(std::span<const Vec3> line);

// What is cut is rounded to a tenth of a millimetre.
std::vector<Polygon> CutAtAntimeridian(std::vector<Polygon> area);

}  // namespace citygen
