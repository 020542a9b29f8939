#include "core/geometry/noise.h"

#include "core/geometry/predicates.h"

namespace citygen {

double Noise(Key key, Vec2 p) {
  const Vec2 corner = {RoundToWhole(p.x - 0.5), RoundToWhole(p.y - 0.5)};
  const Vec2 f = p - corner;
  const auto column = static_cast<int64_t>(corner.x);
  const auto row = static_cast<int64_t>(corner.y);
  const auto ramp = [&](int dx, int dy) {
    const uint64_t bits = key.With((column + dx) * 0x100000001LL + (row + dy) * 0x3779b1LL).value();
    const Vec2 gradient = {static_cast<int16_t>(bits) * 0x1p-15,
                           static_cast<int16_t>(bits >> 16) * 0x1p-15};
    return Dot(gradient, {f.x - dx, f.y - dy});
  };
  const auto fade = [](double t) { return t * t * t * (t * (t * 6 - 15) + 10); };
  const double u = fade(f.x);
  return 1.6 * Lerp(Lerp(ramp(0, 0), ramp(1, 0), u), Lerp(ramp(0, 1), ramp(1, 1), u), fade(f.y));
}

}  // namespace citygen
