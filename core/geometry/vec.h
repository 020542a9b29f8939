// Points, vectors and boxes of the plan: metres, x east, y north, z up.

#pragma once

#include <algorithm>
#include <cmath>
#include <compare>
#include <limits>

namespace citygen {

struct Vec2 {
  double x = 0;
  double y = 0;

  friend auto operator<=>(const Vec2&, const Vec2&) = default;
};

constexpr Vec2 operator+(Vec2 a, Vec2 b) { return {a.x + b.x, a.y + b.y}; }
constexpr Vec2 operator-(Vec2 a, Vec2 b) { return {a.x - b.x, a.y - b.y}; }
constexpr Vec2 operator-(Vec2 a) { return {-a.x, -a.y}; }
constexpr Vec2 operator*(Vec2 a, double s) { return {a.x * s, a.y * s}; }
constexpr Vec2 operator/(Vec2 a, double s) { return {a.x / s, a.y / s}; }
constexpr double Dot(Vec2 a, Vec2 b) { return a.x * b.x + a.y * b.y; }
constexpr double Cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }
constexpr double LengthSquared(Vec2 a) { return Dot(a, a); }
inline double Length(Vec2 a) { return std::sqrt(Dot(a, a)); }
inline double Distance(Vec2 a, Vec2 b) { return Length(b - a); }
constexpr double Lerp(double a, double b, double t) { return a + (b - a) * t; }
constexpr Vec2 Lerp(Vec2 a, Vec2 b, double t) { return a + (b - a) * t; }

// A quarter turn anticlockwise.
constexpr Vec2 Left(Vec2 a) { return {-a.y, a.x}; }

// `a` turned by the angle of the unit vector `turn`.
constexpr Vec2 Rotate(Vec2 a, Vec2 turn) { return a * turn.x + Left(a) * turn.y; }

// The zero vector gives east.
inline Vec2 Unit(Vec2 a) {
  const double length = Length(a);
  return length > 0 ? a * (1 / length) : Vec2{1, 0};
}

struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;

  constexpr Vec2 xy() const { return {x, y}; }
  friend auto operator<=>(const Vec3&, const Vec3&) = default;
};

constexpr Vec3 At(Vec2 p, double z) { return {p.x, p.y, z}; }
constexpr Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
constexpr Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
constexpr Vec3 operator*(Vec3 a, double s) { return {a.x * s, a.y * s, a.z * s}; }
constexpr double Dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
constexpr Vec3 Cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
constexpr Vec3 Lerp(Vec3 a, Vec3 b, double t) { return a + (b - a) * t; }
inline double Length(Vec3 a) { return std::sqrt(Dot(a, a)); }

// The zero vector gives up.
inline Vec3 Unit(Vec3 a) {
  const double length = Length(a);
  return length > 0 ? a * (1 / length) : Vec3{0, 0, 1};
}

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Closed, and empty until a point is added.
struct Box {
  Vec2 min = {kInfinity, kInfinity};
  Vec2 max = {-kInfinity, -kInfinity};

  static Box Of(Vec2 a, Vec2 b) {
    return {{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}};
  }
  void Add(const Box& other) {
    min = {std::min(min.x, other.min.x), std::min(min.y, other.min.y)};
    max = {std::max(max.x, other.max.x), std::max(max.y, other.max.y)};
  }
  void Add(Vec2 p) { Add(Box{p, p}); }
  bool empty() const { return min.x > max.x; }
  Vec2 size() const { return max - min; }
  Vec2 centre() const { return (min + max) * 0.5; }
  Box Grown(double margin) const {
    return {min - Vec2{margin, margin}, max + Vec2{margin, margin}};
  }
  bool Contains(Vec2 p) const { return Meets({p, p}); }
  bool Meets(const Box& other) const {
    // Without short cuts, whose branches cannot be predicted.
    return (min.x <= other.max.x) & (other.min.x <= max.x) & (min.y <= other.max.y) &
           (other.min.y <= max.y);
  }
  friend bool operator==(const Box&, const Box&) = default;
};

// Empty if they do not meet.
inline Box Common(const Box& a, const Box& b) {
  if (!a.Meets(b)) return {};
  return {{std::max(a.min.x, b.min.x), std::max(a.min.y, b.min.y)},
          {std::min(a.max.x, b.max.x), std::min(a.max.y, b.max.y)}};
}

}  // namespace citygen
