// Boolean operations on lattice rings. The one place that knows Clipper.
//
// An operand is where its rings wind round anticlockwise more often than clockwise; they may cross
// themselves and each other. Results are valid polygons on the lattice, each ring starting at its
// least point, in the order of those points. Points of the operands that lie on a result's edge are
// kept.

#pragma once

#include <span>
#include <vector>

#include "core/geometry/polygon.h"

namespace citygen {

std::vector<Polygon> Subtract(std::span<const Ring> area, std::span<const Ring> taken);
std::vector<Polygon> Intersect(std::span<const Ring> a, std::span<const Ring> b);

// One operand, as valid polygons.
inline std::vector<Polygon> Resolve(std::span<const Ring> area) { return Subtract(area, {}); }

// The same area, cut north to south through each hole.
std::vector<Ring> WithoutHoles(const Polygon& polygon);

// The rings of all the polygons, as one operand.
std::vector<Ring> RingsOf(std::span<const Polygon> polygons);

// Anticlockwise.
Ring RingOf(const Box& box);

}  // namespace citygen
