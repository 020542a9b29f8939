// The lattice that plan geometry lies on, and the sign decisions made on it.
//
// For points on the lattice, within kMaxCoordinate of the origin, every predicate here is exact.
// For other points they are only as good as floating point.

#pragma once

#include "core/geometry/vec.h"

namespace citygen {

// Lattice steps in a metre. A power of two, so that lattice points are exact as doubles.
inline constexpr double kLatticePerMetre = 1024;

// Metres from the origin, along either axis.
inline constexpr double kMaxCoordinate = 2e7;

// The nearest whole number, ties to even, for magnitudes below 2^51. Unlike std::nearbyint it
// needs no call on a baseline x86-64.
constexpr double RoundToWhole(double value) {
  constexpr double kShift = 6755399441055744.0;
  return (value + kShift) - kShift;
}

constexpr double Snap(double value) {
  return RoundToWhole(value * kLatticePerMetre) * (1 / kLatticePerMetre);
}
constexpr Vec2 Snap(Vec2 p) { return {Snap(p.x), Snap(p.y)}; }

// The slow half of Orient.
int OrientExactly(Vec2 a, Vec2 b, Vec2 c);

// 1 if `c` lies to the left of the line from `a` to `b`, -1 to the right, 0 on it.
inline int Orient(Vec2 a, Vec2 b, Vec2 c) {
  const double left = (b.x - a.x) * (c.y - a.y);
  const double right = (b.y - a.y) * (c.x - a.x);
  // Rounding keeps order, so products that differ do so the right way. Small ones are exact.
  if (left != right) return left > right ? 1 : -1;
  return std::abs(left) < 0x1p32 ? 0 : OrientExactly(a, b, c);
}

// The slow half of InCircle.
int OriginInCircleExactly(Vec2 a, Vec2 b, Vec2 c);

// 1 if `d` lies inside the circle through the anticlockwise `a`, `b`, `c`, -1 outside, 0 on it.
// The points must be within 1,000 km of each other.
inline int InCircle(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  a = a - d;
  b = b - d;
  c = c - d;
  const double la = LengthSquared(a);
  const double lb = LengthSquared(b);
  const double lc = LengthSquared(c);
  const double estimate = la * Cross(b, c) + lb * Cross(c, a) + lc * Cross(a, b);
  const double error = 0x1p-48 * (la * lb + lb * lc + lc * la);
  if (std::abs(estimate) > error) return estimate > 0 ? 1 : -1;
  return OriginInCircleExactly(a, b, c);
}

// Whether the segments share a point that is an end of neither.
inline bool SegmentsCross(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  return Orient(a, b, c) * Orient(a, b, d) < 0 && Orient(c, d, a) * Orient(c, d, b) < 0;
}

// Whether the segments share any point.
bool SegmentsTouch(Vec2 a, Vec2 b, Vec2 c, Vec2 d);

// Whether the way from `centre` to `a` comes before that to `b`, turning anticlockwise from east.
bool TurnsEarlier(Vec2 centre, Vec2 a, Vec2 b);

}  // namespace citygen
