#pragma once

#include "core/geometry/key.h"
#include "core/geometry/vec.h"

namespace citygen {

// Gradient noise in about [-1, 1], with features one unit across and a continuous slope. It never
// repeats.
double Noise(Key key, Vec2 p);

}  // namespace citygen
