// Finds the nearest point of a set of rims, and its height.

#pragma once

#include <span>
#include <vector>

#include "core/geometry/ring_index.h"
#include "core/streets/paving.h"

namespace citygen {

// The rims must outlive it.
class RimIndex : public RingIndex {
 public:
  explicit RimIndex(std::span<const Rim> rims) : RingIndex(rims), rims_(rims) {}

  double HeightAt(const Foot& foot) const {
    const Rim& rim = rims_[foot.edge->ring];
    const size_t i = foot.edge->index;
    return Lerp(rim[i].z, rim[Next(i, rim.size())].z, foot.fraction);
  }

 private:
  std::span<const Rim> rims_;
};

}  // namespace citygen
