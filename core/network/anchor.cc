#include "core/network/anchor.h"

#include <algorithm>

#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"

namespace citygen {
namespace {

constexpr int kScanLines = 15;

// Negative outside.
double Depth(const Polygon& polygon, Vec2 p) {
  double depth = kInfinity;
  for (const Ring& ring : polygon) {
    for (size_t i = 0; i < ring.size(); ++i) {
      depth = std::min(depth, DistanceToSegment(ring[i], ring[Next(i, ring.size())], p));
    }
  }
  return Contains(polygon, p) ? depth : -depth;
}

// The middle of the longest stretch of the line at `y` that is inside.
Vec2 MiddleAt(const Polygon& polygon, double y) {
  std::vector<double> crossings;
  for (const Ring& ring : polygon) {
    for (size_t i = 0; i < ring.size(); ++i) {
      const Vec2 a = ring[i];
      const Vec2 b = ring[Next(i, ring.size())];
      if ((a.y > y) != (b.y > y)) crossings.push_back(Lerp(a.x, b.x, (y - a.y) / (b.y - a.y)));
    }
  }
  std::ranges::sort(crossings);
  size_t best = 0;
  for (size_t i = 2; i + 1 < crossings.size(); i += 2) {
    if (crossings[i + 1] - crossings[i] > crossings[best + 1] - crossings[best]) best = i;
  }
  return {Lerp(crossings[best], crossings[best + 1], 0.5), y};
}

}  // namespace

bool HoldsAnchor(const Polygon& polygon, Vec2 p) { return Depth(polygon, p) > kRoundingError; }

Vec2 InnerPoint(const Polygon& polygon) {
  constexpr double kCentroidBonus = 1.4;
  const Box bounds = Bounds(polygon[0]);
  Vec2 best = Centroid(polygon[0]);
  double best_depth = kCentroidBonus * Depth(polygon, best);
  for (int line = 0; line < kScanLines; ++line) {
    const Vec2 p = MiddleAt(polygon, Lerp(bounds.min.y, bounds.max.y, (line + 0.5) / kScanLines));
    const double depth = Depth(polygon, p);
    if (depth <= best_depth) continue;
    best = p;
    best_depth = depth;
  }
  // Whole metres read better in a file.
  return best_depth > 5 ? Vec2{RoundToWhole(best.x), RoundToWhole(best.y)} : best;
}

double DominantDirection(const Ring& ring) {
  // With their angles taken four times, square edges add up instead of cancelling.
  Vec2 sum;
  for (size_t i = 0; i < ring.size(); ++i) {
    const Vec2 edge = ring[Next(i, ring.size())] - ring[i];
    const Vec2 doubled = Rotate(Unit(edge), Unit(edge));
    sum = sum + Rotate(doubled, doubled) * Length(edge);
  }
  const double angle = Angle(sum) / 4;
  const Vec2 turn_back = Direction(-angle);
  Box turned;
  for (const Vec2 p : ring) turned.Add(Rotate(p - ring[0], turn_back));
  double degrees = RoundToWhole(Degrees(angle) * 100);
  // A near square does not turn on chance.
  if (turned.size().y > 1.15 * turned.size().x) degrees += degrees > 0 ? -9000 : 9000;
  return degrees / 100 + 0.0;
}

}  // namespace citygen
