#include "core/geometry/portable_math.h"

#include <cstdint>

#include "core/geometry/predicates.h"

namespace citygen {
namespace {

// x + sign x^3 / 3 + x^5 / 5 + ..., which is atan for a sign of -1 and atanh for 1; |x| <= 0.2.
double OddSeries(double x, double sign) {
  const double square = sign * x * x;
  double sum = 0;
#pragma GCC unroll 9
  for (int n = 17; n >= 1; n -= 2) sum = sum * square + 1.0 / n;
  return x * sum;
}

}  // namespace

Vec2 Direction(double radians) {
  const double quarters = RoundToWhole(radians * (2 / kPi));
  const double x = radians - quarters * (kPi / 2);
  double sine = 1;
  double cosine = 1;
#pragma GCC unroll 7
  for (int n = 14; n >= 2; n -= 2) {
    sine = 1 - sine * x * x * (1.0 / (n * (n + 1)));
    cosine = 1 - cosine * x * x * (1.0 / (n * (n - 1)));
  }
  Vec2 result = {cosine, sine * x};
  for (int64_t i = static_cast<int64_t>(quarters) & 3; i > 0; --i) result = Left(result);
  return result;
}

double Angle(Vec2 v) {
  const double low = std::min(std::abs(v.x), std::abs(v.y));
  const double high = std::max(std::abs(v.x), std::abs(v.y));
  if (high == 0) return 0;
  double tangent = low / high;
  for (int halving = 0; halving < 2; ++halving) tangent /= 1 + std::sqrt(1 + tangent * tangent);
  double angle = 4 * OddSeries(tangent, -1);
  if (std::abs(v.y) > std::abs(v.x)) angle = kPi / 2 - angle;
  if (v.x < 0) angle = kPi - angle;
  return v.y < 0 ? -angle : angle;
}

double Exp(double x) {
  x = std::clamp(x, -700.0, 700.0);
  const double doublings = RoundToWhole(x * std::numbers::log2e);
  const double rest = x - doublings * std::numbers::ln2;
  double sum = 1;
#pragma GCC unroll 12
  for (int n = 12; n >= 1; --n) sum = 1 + sum * rest * (1.0 / n);
  return std::ldexp(sum, static_cast<int>(doublings));
}

double Log(double x) {
  int exponent = 0;
  double mantissa = std::frexp(x, &exponent);
  if (mantissa < std::numbers::sqrt2 / 2) {
    mantissa *= 2;
    --exponent;
  }
  return exponent * std::numbers::ln2 + 2 * OddSeries((mantissa - 1) / (mantissa + 1), 1);
}

}  // namespace citygen
