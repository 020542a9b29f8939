#include "core/formats/antimeridian.h"

#include "core/geometry/clip.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

// Degrees times this fit the plan's lattice, and are about as fine.
constexpr double kLatticePerDegree = 1 << 20;
// Only an area round a pole is wider, and that has no two sides.
constexpr double kWidestCut = 15;

double TurnsPast(double lon) { return lon > 180 ? 1 : lon < -180 ? -1 : 0; }

template <typename Move>
void MovePoints(std::vector<Polygon>& area, Move move) {
  for (Polygon& polygon : area) {
    for (Ring& ring : polygon) std::ranges::transform(ring, ring.begin(), move);
  }
}

}  // namespace

std::vector<std::vector<Vec3>> CutAtAntimeridian(std::span<const Vec3> line) {
  std::vector<std::vector<Vec3>> parts;
  double turns = 0;
  const auto add = [&](Vec3 from, Vec3 to) {
    const double own = TurnsPast((from.x + to.x) / 2);
    const Vec3 shift = {360 * own, 0, 0};
    if (parts.empty() || own != turns) parts.push_back({from - shift});
    turns = own;
    parts.back().push_back(to - shift);
  };
  for (size_t i = 1; i < line.size(); ++i) {
    Vec3 from = line[i - 1];
    const Vec3 to = line[i];
    const double meridian = from.x > 0 ? 180 : -180;
    if ((from.x - meridian) * (to.x - meridian) < 0) {
      const double share = (meridian - from.x) / (to.x - from.x);
      const Vec3 cut = {meridian, Lerp(from.y, to.y, share), Lerp(from.z, to.z, share)};
      add(from, cut);
      from = cut;
    }
    add(from, to);
  }
  return parts;
}

std::vector<Polygon> CutAtAntimeridian(std::vector<Polygon> area) {
  Box bounds;
  for (const Polygon& polygon : area) bounds.Add(Bounds(polygon[0]));
  const Vec2 origin = {bounds.centre().x > 0 ? 180.0 : -180.0, std::round(bounds.centre().y)};
  if (bounds.min.x >= origin.x || bounds.max.x <= origin.x || Length(bounds.size()) > kWidestCut) {
    const double turns = TurnsPast(bounds.centre().x);
    if (turns != 0) MovePoints(area, [&](Vec2 p) { return Vec2{p.x - 360 * turns, p.y}; });
    return area;
  }
  MovePoints(area, [&](Vec2 p) { return Snap((p - origin) * kLatticePerDegree); });
  std::vector<Polygon> parts;
  constexpr double kReach = (kWidestCut + 1) * kLatticePerDegree;
  for (const double side : {-1, 1}) {
    const Ring half = RingOf(Box::Of({0, -kReach}, {side * kReach, kReach}));
    std::vector<Polygon> own = Intersect(RingsOf(area), {&half, 1});
    MovePoints(own, [&](Vec2 p) { return p / kLatticePerDegree + Vec2{-180 * side, origin.y}; });
    std::ranges::move(own, std::back_inserter(parts));
  }
  return parts;
}

}  // namespace citygen
