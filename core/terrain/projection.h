// Between the plan and the globe (WGS 84).
//
// The plan is the plane that touches the ellipsoid at its origin, and places are dropped square on
// to it: PROJ's ellipsoidal `ortho`. Lengths are true to 1 part in 100,000 within 25 km. Results
// are the same on every machine.

#pragma once

#include <array>
#include <string>

#include "core/geometry/vec.h"

namespace citygen {

// In degrees.
struct LonLat {
  double lon = 0;
  double lat = 0;
};

class Projection {
 public:
  explicit Projection(LonLat origin);

  LonLat origin() const { return origin_; }

  // Places on the far side of the globe come out over 6,000 km from the origin.
  Vec2 ToPlan(LonLat place) const;

  // Points beyond the horizon, over 6,300 km out, come back as places on it.
  LonLat ToLonLat(Vec2 p) const;

  // East, north and up, then the origin, in Earth-centred metres.
  std::array<Vec3, 4> Frame() const { return {east_, north_, up_, centre_}; }

  std::string ProjString() const;

 private:
  LonLat origin_;
  Vec3 east_;
  Vec3 north_;
  Vec3 up_;
  Vec3 centre_;
};

}  // namespace citygen
