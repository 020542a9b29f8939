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

int OriginInCircleExactly(Vec2 a, Vec2 b, Vec2 c) {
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
