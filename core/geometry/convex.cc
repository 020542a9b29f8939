#include "core/geometry/convex.h"

#include "core/geometry/polygon.h"
#include "core/geometry/tolerances.h"

namespace citygen {
namespace {

template <typename Margin>
Convex InsetBy(std::span<const Vec2> ring, Margin margin) {
  const Box box = Bounds(ring);
  Convex inset = IsConvex(ring)
                     ? Convex(ring.begin(), ring.end())
                     : Convex{box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}};
  for (size_t i = 0; i < ring.size(); ++i) {
    Cut(inset, HalfPlane::LeftOf(ring[i], ring[Next(i, ring.size())], margin(i)));
  }
  return inset;
}

}  // namespace

void Cut(Convex& ring, const HalfPlane& kept) {
  if (std::ranges::all_of(ring, [&](Vec2 p) { return kept.Depth(p) >= -kRoundingError; })) return;
  Convex rest;
  Vec2 a = ring.back();
  double depth_a = kept.Depth(a);
  for (const Vec2 b : ring) {
    const double depth_b = kept.Depth(b);
    if (std::min(depth_a, depth_b) < -kRoundingError &&
        std::max(depth_a, depth_b) > kRoundingError) {
      rest.push_back(Lerp(a, b, depth_a / (depth_a - depth_b)));
    }
    if (depth_b >= -kRoundingError) rest.push_back(b);
    a = b;
    depth_a = depth_b;
  }
  if (rest.size() < 3) rest.clear();
  ring = std::move(rest);
}

Convex InsetEdges(std::span<const Vec2> ring, std::span<const double> margins) {
  return InsetBy(ring, [&](size_t i) { return margins[i]; });
}

Convex InsetEdges(std::span<const Vec2> ring, double margin) {
  return InsetBy(ring, [&](size_t) { return margin; });
}

void DropSlightCorners(Convex& ring, double tolerance) {
  Vec2* const points = ring.data();
  size_t n = ring.size();
  for (size_t i = n; i-- > 0 && n > 3;) {
    const Vec2 before = points[Previous(i, n)];
    const Vec2 chord = points[Next(i, n)] - before;
    const double twice_area = Cross(points[i] - before, chord);
    if (twice_area * std::abs(twice_area) <= tolerance * tolerance * LengthSquared(chord)) {
      ring.erase(ring.begin() + i);
      --n;
    }
  }
}

bool Covers(std::span<const Vec2> ring, Vec2 p, double margin) {
  for (size_t i = 0; i < ring.size(); ++i) {
    if (HalfPlane::LeftOf(ring[i], ring[Next(i, ring.size())]).Depth(p) < -margin) return false;
  }
  return !ring.empty();
}

}  // namespace citygen
