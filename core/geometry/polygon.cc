#include "core/geometry/polygon.h"

#include "core/geometry/predicates.h"

namespace citygen {

double DistanceBetweenSegments(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  if (SegmentsCross(a, b, c, d)) return 0;
  return std::min({DistanceToSegment(a, b, c), DistanceToSegment(a, b, d),
                   DistanceToSegment(c, d, a), DistanceToSegment(c, d, b)});
}

double PolylineLength(std::span<const Vec2> line) {
  double length = 0;
  for (size_t i = 1; i < line.size(); ++i) length += Distance(line[i - 1], line[i]);
  return length;
}

Box Bounds(std::span<const Vec2> points) {
  Box box;
  for (const Vec2 p : points) box.Add(p);
  return box;
}

double Area(std::span<const Vec2> ring) {
  double twice = 0;
  for (size_t i = 2; i < ring.size(); ++i) twice += Cross(ring[i - 1] - ring[0], ring[i] - ring[0]);
  return twice / 2;
}

double Area(const Polygon& polygon) {
  double area = 0;
  for (const Ring& ring : polygon) area += Area(ring);
  return area;
}

Vec2 Centroid(std::span<const Vec2> ring) {
  double twice = 0;
  Vec2 moment;
  for (size_t i = 2; i < ring.size(); ++i) {
    const Vec2 a = ring[i - 1] - ring[0];
    const Vec2 b = ring[i] - ring[0];
    twice += Cross(a, b);
    moment = moment + (a + b) * Cross(a, b);
  }
  return twice != 0 ? ring[0] + moment / (3 * twice) : Bounds(ring).centre();
}

bool Contains(std::span<const Vec2> ring, Vec2 p) {
  bool inside = false;
  for (size_t i = 0; i < ring.size(); ++i) {
    const Vec2 a = ring[i];
    const Vec2 b = ring[Next(i, ring.size())];
    if ((a.y > p.y) != (b.y > p.y) && (Orient(a, b, p) > 0) == (b.y > a.y)) inside = !inside;
  }
  return inside;
}

bool Contains(const Polygon& polygon, Vec2 p) {
  bool inside = false;
  for (const Ring& ring : polygon) inside ^= Contains(ring, p);
  return inside;
}

bool IsConvex(std::span<const Vec2> ring) {
  if (ring.size() < 3) return true;
  Vec2 before = ring[ring.size() - 2];
  Vec2 at = ring.back();
  for (const Vec2 after : ring) {
    if (Orient(before, at, after) < 0) return false;
    before = at;
    at = after;
  }
  return true;
}

bool IsSimple(std::span<const Vec2> ring) {
  const size_t n = ring.size();
  if (n < 3) return false;
  for (size_t i = 0; i < n; ++i) {
    const Vec2 a = ring[i];
    const Vec2 b = ring[Next(i, n)];
    const Vec2 before = ring[Previous(i, n)];
    if (Orient(before, a, b) == 0 && Dot(a - before, b - a) <= 0) return false;
    for (size_t j = i + 2; j < n - (i == 0); ++j) {
      if (SegmentsTouch(a, b, ring[j], ring[Next(j, n)])) return false;
    }
  }
  return true;
}

}  // namespace citygen
