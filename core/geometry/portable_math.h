// Elementary functions that give the same bits on every machine, good to about 1e-12.
//
// The C library picks its routines by processor, and they differ in the last place. Anything that
// shapes geometry uses these instead; of <cmath>, only sqrt, floor, abs and their like are safe.

#pragma once

#include <numbers>

#include "core/geometry/vec.h"

namespace citygen {

inline constexpr double kPi = std::numbers::pi;

constexpr double Radians(double degrees) { return degrees * (kPi / 180); }
constexpr double Degrees(double radians) { return radians * (180 / kPi); }

// The unit vector (cos, sin).
Vec2 Direction(double radians);

// The angle of `v` from east, in [-pi, pi]; 0 for the zero vector.
double Angle(Vec2 v);

// The turn from `from` to `to`, anticlockwise positive, in [-pi, pi].
inline double Turn(Vec2 from, Vec2 to) { return Angle({Dot(from, to), Cross(from, to)}); }

double Exp(double x);

// `x` must be positive.
double Log(double x);

}  // namespace citygen
