// The folds along which a ground bends upward. Under a ring it is lowest on one of these, or at a
// corner of the ring. Beside a cliff, a sample just off that corner would miss it, so cliffs are
// taken whole.

#pragma once

#include <span>
#include <vector>

#include "core/parcels/ground.h"

namespace citygen {

class Hollows {
 public:
  explicit Hollows(const Ground& ground);

  // The least height of any fold or cliff inside a convex ring, to a few millimetres, or else
  // `ceiling` if that is less.
  double LowestUnder(std::span<const Vec2> ring, double ceiling) const;

 private:
  using Four [[gnu::vector_size(16)]] = float;

  // Four of them, from `origin_`.
  struct Folds {
    Four x, y, z;
    Four dx, dy, dz;
    Four length;  // In the plan.
  };
  struct Bundle {
    Box bounds;
    std::vector<Folds> folds;
  };

  // Infinite for one that misses the ring.
  Four LowestInside(const Folds& folds, std::span<const Vec2> ring) const;

  Vec2 origin_;
  std::vector<std::array<Vec3, 3>> cliffs_;  // Triangles steeper than 1 in 1.
  std::vector<Bundle> bundles_;
};

}  // namespace citygen
