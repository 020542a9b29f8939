// Moving the edges of rings sideways.

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/geometry/polygon.h"

namespace citygen {

// The ring moved to its left, edge `i` by `distances[i]`. The ring may double back on itself, as a
// walk along a dead end does. Gentle bends and inner corners are mitred; outer ones are round.
//
// The result crosses itself wherever the moved edges overlap, in such a way that it winds once less
// than the ring for each edge that sweeps over a place. Resolve it, or use it as an operand.
Ring OffsetCurve(std::span<const Vec2> ring, std::span<const double> distances);

// The point of that curve beside `at`, if the bend there is gentle.
std::optional<Vec2> BesideBend(Vec2 before, Vec2 at, Vec2 after, double distance);

// Whether such a curve is short, simple and anticlockwise, and so needs no resolving.
bool IsPlainOutline(std::span<const Vec2> curve);

// What lies further than `distance` inside the polygon. A neck that is too narrow splits it.
std::vector<Polygon> Inset(const Polygon& polygon, double distance);

// What lies within `distance` of the area, as an operand.
std::vector<Ring> Outset(std::span<const Ring> area, double distance);

// Anticlockwise, on the lattice.
Ring Circle(Vec2 centre, double radius, int sides);

// Drops points until no more can go without the ring moving by more than `tolerance`. It may be
// left with fewer than three.
Ring Simplified(std::span<const Vec2> ring, double tolerance);
std::vector<Vec3> Simplified(std::span<const Vec3> ring, double tolerance);

// The same for a line of two points or more, which keeps its ends.
Polyline SimplifiedLine(std::span<const Vec2> line, double tolerance);

}  // namespace citygen
