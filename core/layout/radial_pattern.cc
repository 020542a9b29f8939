#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"
#include "core/layout/patterns.h"

namespace citygen {
namespace {

constexpr size_t kFirstSpokes = 6;
constexpr double kArcStep = 16;  // Metres.

Polyline Arc(Vec2 centre, double radius, double from, double sweep) {
  const int steps = 1 + static_cast<int>(radius * sweep / kArcStep);
  Polyline arc;
  for (int i = 0; i <= steps; ++i)
    arc.push_back(centre + Direction(from + sweep * i / steps) * radius);
  return arc;
}

}  // namespace

Sketch RadialPattern(const Site& site) {
  const int rings = std::max(1.0, RoundToWhole(0.6 * site.size / site.spacing + 0.2));
  const double start = site.key.With("turn").Uniform(0, 2 * kPi);
  Sketch sketch;
  std::vector<size_t> inner(kFirstSpokes, sketch.AddNode(site.centre));
  for (int ring = 1; ring <= rings; ++ring) {
    const double radius = site.size / 2 * ring / rings;
    // New spokes start from a ring where the next would leave cells too wide.
    const double next_radius = site.size / 2 * (ring + 1) / rings;
    const bool branch = ring < rings && 2 * kPi * next_radius / inner.size() > 1.6 * site.spacing;
    const size_t count = inner.size() * (branch ? 2 : 1);
    const double sweep = 2 * kPi / count;
    std::vector<size_t> nodes(count);
    for (size_t i = 0; i < count; ++i) {
      nodes[i] = sketch.AddNode(site.centre + Direction(start + sweep * i) * radius);
    }
    for (size_t i = 0; i < inner.size(); ++i)
      sketch.roads.push_back({inner[i], nodes[branch ? 2 * i : i]});
    for (size_t i = 0; i < count; ++i) {
      sketch.roads.push_back(
          {nodes[i], nodes[Next(i, count)], Arc(site.centre, radius, start + sweep * i, sweep)});
    }
    inner = std::move(nodes);
  }
  return sketch;
}

}  // namespace citygen
