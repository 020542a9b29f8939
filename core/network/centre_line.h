// Centre lines as polylines: measuring, cutting and bending them.

#pragma once

#include <span>
#include <utility>

#include "core/geometry/polygon.h"

namespace citygen {

// A place on a polyline.
struct LinePlace {
  size_t segment = 0;
  Vec2 point;
  double distance = kInfinity;  // From the point that was asked about.
};

LinePlace NearestPlace(std::span<const Vec2> line, Vec2 p);

// The furthest that a point of either is from the other.
double Separation(std::span<const Vec2> a, std::span<const Vec2> b);

// The parts before and after the place, which both have.
std::pair<Polyline, Polyline> Cut(std::span<const Vec2> line, const LinePlace& place);

// With new ends, whose shifts fade along the line.
Polyline Bend(std::span<const Vec2> line, Vec2 start, Vec2 end);

// With new ends, turned and scaled as a whole.
Polyline Stretch(std::span<const Vec2> line, Vec2 start, Vec2 end);

// In even pieces no longer than `piece`.
Polyline Resample(std::span<const Vec2> line, double piece);

// With each inner point moved half way to the middle of its neighbours.
Polyline Smooth(std::span<const Vec2> line);

// The Catmull-Rom spline through `knots`, in even pieces no longer than `piece`.
Polyline Spline(std::span<const Vec2> knots, double piece);

// On the lattice, without points that crowd their neighbours, and with long segments divided into
// pieces of at most `piece`. The ends stay.
Polyline Regularise(std::span<const Vec2> line, double piece);

}  // namespace citygen
