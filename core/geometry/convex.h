// Convex rings, cut down one half-plane at a time: far quicker than a general clipper.

#pragma once

#include <span>

#include "absl/container/inlined_vector.h"
#include "core/geometry/vec.h"

namespace citygen {

// Anticlockwise, or empty. Not on the lattice.
using Convex = absl::InlinedVector<Vec2, 6>;

// The places at least as far along `normal` as `point` is.
struct HalfPlane {
  Vec2 point;
  Vec2 normal;  // A unit vector.

  // What lies at least `margin` to the left of the line from `a` to `b`.
  static HalfPlane LeftOf(Vec2 a, Vec2 b, double margin = 0) {
    const Vec2 normal = Left(Unit(b - a));
    return {a + normal * margin, normal};
  }
  double Depth(Vec2 p) const { return Dot(p - point, normal); }
  HalfPlane Opposite() const { return {point, -normal}; }
};

void Cut(Convex& ring, const HalfPlane& kept);

// What lies at least `margins[i]` to the left of the line of each edge `i`. For a convex ring this
// is its weighted inset; for any simple ring it lies inside that.
Convex InsetEdges(std::span<const Vec2> ring, std::span<const double> margins);
Convex InsetEdges(std::span<const Vec2> ring, double margin);

// Drops corners that stand out by less than `tolerance`. The result lies inside the ring.
void DropSlightCorners(Convex& ring, double tolerance);

// Whether `p` is inside the ring once each edge has moved out by `margin`.
bool Covers(std::span<const Vec2> ring, Vec2 p, double margin);

}  // namespace citygen
