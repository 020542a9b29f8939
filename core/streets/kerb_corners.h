#pragma once

#include "core/geometry/polygon.h"

namespace citygen {
namespace v1 {
class BlockParams;
}

// Replaces each sharp, convex corner by a quadratic curve that lies inside the ring.
Ring WithRoundCorners(const Ring& ring, const v1::BlockParams& params);

// Metres from a block's corner to where its kerb starts to curve, given the cosine of the angle
// between the two kerbs. The curve stays within the footpath.
double KerbCutback(double cosine, const v1::BlockParams& params);

}  // namespace citygen
