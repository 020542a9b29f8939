#pragma once

#include <functional>
#include <vector>

#include "core/geometry/polygon.h"

namespace citygen {

// The rings, on the lattice, round where `field` is negative in `box`, by marching squares. Samples
// lie on one grid for the whole plane, so overlapping boxes agree. Rings close just beyond the box.
std::vector<Ring> NegativeArea(const std::function<double(Vec2)>& field, const Box& box,
                               double spacing);

}  // namespace citygen
