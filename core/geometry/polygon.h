// Segments, polylines, rings and polygons, and their measures.

#pragma once

#include <span>
#include <vector>

#include "core/geometry/vec.h"

namespace citygen {

using Polyline = std::vector<Vec2>;

// Closed without repeating its first point. What it encloses lies to the left of its edges, so an
// outline runs anticlockwise and a hole clockwise.
using Ring = std::vector<Vec2>;

// An outline, then its holes.
using Polygon = std::vector<Ring>;

// Neighbours of index `i` in a ring of `size` points.
constexpr size_t Next(size_t i, size_t size) { return i + 1 == size ? 0 : i + 1; }
constexpr size_t Previous(size_t i, size_t size) { return (i == 0 ? size : i) - 1; }

// Where on the segment the point nearest to `p` lies: 0 at `a`, 1 at `b`.
inline double NearestFraction(Vec2 a, Vec2 b, Vec2 p) {
  const double squared = LengthSquared(b - a);
  return squared > 0 ? std::clamp(Dot(p - a, b - a) / squared, 0.0, 1.0) : 0;
}

inline double DistanceToSegment(Vec2 a, Vec2 b, Vec2 p) {
  return Distance(Lerp(a, b, NearestFraction(a, b, p)), p);
}

// Where the line through `c` and `d` meets that through `a` and `b`: 0 at `a`, 1 at `b`. They must
// not be parallel.
inline double CrossingFraction(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  return Cross(c - a, d - c) / Cross(b - a, d - c);
}

// How far a ray in the unit `direction` runs before it leaves a ring by the edge from `a` to `b`.
// Infinite if it does not.
inline double DistanceToExit(Vec2 start, Vec2 direction, Vec2 a, Vec2 b) {
  if (Cross(direction, a - start) > 0 || Cross(direction, b - start) <= 0) return kInfinity;
  const double distance = CrossingFraction(start, start + direction, a, b);
  return distance > 0 ? distance : kInfinity;
}

double DistanceBetweenSegments(Vec2 a, Vec2 b, Vec2 c, Vec2 d);

double PolylineLength(std::span<const Vec2> line);
Box Bounds(std::span<const Vec2> points);

// Negative for a hole.
double Area(std::span<const Vec2> ring);
double Area(const Polygon& polygon);

// Of the enclosed area.
Vec2 Centroid(std::span<const Vec2> ring);

// By the even-odd rule. A point on the boundary may fall either way.
bool Contains(std::span<const Vec2> ring, Vec2 p);
bool Contains(const Polygon& polygon, Vec2 p);

// Whether the ring never turns right.
bool IsConvex(std::span<const Vec2> ring);

// Whether only neighbouring edges touch, and those only at their common point. Quadratic.
bool IsSimple(std::span<const Vec2> ring);

}  // namespace citygen
