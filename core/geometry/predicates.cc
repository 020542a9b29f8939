#include "core/geometry/predicates.h"

#include <cstdint>

namespace citygen {
namespace {

using Wide = __int128_t;

Wide Steps(double metres) { return static_cast<int64_t>(metres * kLatticePerMetre); }
int Sign(Wide value) { return (value > 0) - (value < 0); }

}  // namespace

int OrientExactly(Vec2 a, Vec2 b, Vec2 c) {
  return Sign(Steps(b.x - a.x) * Steps(c.y - a.y) - Steps(b.y - a.y) * Steps(c.x - a.x));
}

int InCircle(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  a = a - d;
  b = b - d;
  c = c - d;
  const double la = LengthSquared(a);
  const double lb = LengthSquared(b);
  const double lc = LengthSquared(c);
  const double estimate = la * Cross(b, c) + lb * Cross(c, a) + lc * Cross(a, b);
  const double error = 0x1p-48 * (la * lb + lb * lc + lc * la);
  if (std::abs(estimate) > error) return estimate > 0 ? 1 : -1;
  const auto term = [](Vec2 p, Vec2 q, Vec2 r) {
    return (Steps(p.x) * Steps(p.x) + Steps(p.y) * Steps(p.y)) *
           (Steps(q.x) * Steps(r.y) - Steps(q.y) * Steps(r.x));
  };
  return Sign(term(a, b, c) + term(b, c, a) + term(c, a, b));
}

bool SegmentsTouch(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  return Box::Of(a, b).Meets(Box::Of(c, d)) && Orient(a, b, c) * Orient(a, b, d) <= 0 &&
         Orient(c, d, a) * Orient(c, d, b) <= 0;
}

bool TurnsEarlier(Vec2 centre, Vec2 a, Vec2 b) {
  const auto southern = [&](Vec2 p) {
    return p.y < centre.y || (p.y == centre.y && p.x < centre.x);
  };
  if (southern(a) != southern(b)) return southern(b);
  return Orient(centre, a, b) > 0;
}

}  // namespace citygen
