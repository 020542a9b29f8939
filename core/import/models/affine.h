#pragma once

#include "core/geometry/vec.h"

namespace citygen {

// Three axes and an origin.
struct Affine {
  Vec3 Along(Vec3 v) const { return x * v.x + y * v.y + z * v.z; }
  Vec3 Place(Vec3 p) const { return Along(p) + origin; }
  Affine Then(const Affine& inner) const {
    return {Along(inner.x), Along(inner.y), Along(inner.z), Place(inner.origin)};
  }
  bool mirrors() const { return Dot(Cross(x, y), z) < 0; }
  Vec3 Normal(Vec3 n) const {
    return Affine{Cross(y, z), Cross(z, x), Cross(x, y)}.Along(n) * (mirrors() ? -1 : 1);
  }

  Vec3 x = {1, 0, 0};
  Vec3 y = {0, 1, 0};
  Vec3 z = {0, 0, 1};
  Vec3 origin;
};

}  // namespace citygen
