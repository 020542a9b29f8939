#pragma once

#include <vector>

#include "core/streets/street_graph.h"

namespace citygen {

// The course of each edge, from `a` to `b`: a Bézier curve where the pattern or `smoothing` asks
// for one and there is room for it, else straight. The graph's guarantees of clearance still hold.
std::vector<Polyline> CurveEdges(const StreetGraph& graph, const Barriers& barriers, double width,
                                 double smoothing);

}  // namespace citygen
