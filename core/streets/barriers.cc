#include "core/streets/barriers.h"

#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"

namespace citygen {
namespace {

Barriers::Hit HitAt(const Barrier& barrier, double fraction) {
  const Vec3 at = Lerp(barrier.a, barrier.b, fraction);
  for (const Vec3& end : {barrier.a, barrier.b}) {
    if (Distance(at.xy(), end.xy()) < kSameStation) return {&barrier, end};
  }
  return {&barrier, At(Snap(at.xy()), Snap(at.z))};
}

}  // namespace

Barriers::Barriers(const CellBoundary& boundary)
    : boundary_(boundary), bounds_(boundary.carriageway.bounds()), grid_(bounds_, 48) {
  for (const Rim& rim : boundary.carriageway.rims) kerbs_.push_back(Flattened(rim));
  for (const CellBoundary::Road& road : boundary.roads) {
    const auto& stations = road.roadway.stations;
    for (size_t i = 1; i < stations.size(); ++i) {
      Add({stations[i - 1].at, stations[i].at, road.roadway.width / 2, &road,
           stations[i - 1].along});
    }
  }
  constexpr double kBank = 3;  // Metres left for a footpath along a shore.
  for (const Polygon& water : boundary.water) {
    for (const Ring& shore : water) {
      for (size_t i = 0; i < shore.size(); ++i) {
        Add({At(shore[i], 0), At(shore[Next(i, shore.size())], 0), kBank});
      }
    }
  }
}

void Barriers::Add(const Barrier& barrier) {
  barriers_.push_back(barrier);
  grid_.Add(Box::Of(barrier.a.xy(), barrier.b.xy()).Grown(barrier.half_width));
}

bool Barriers::IsDryLand(Vec2 p) const {
  return bounds_.Contains(p) && Contains(kerbs_, p) &&
         std::ranges::none_of(boundary_.water,
                              [&](const Polygon& lake) { return Contains(lake, p); });
}

std::optional<Barriers::Hit> Barriers::FirstOnWay(Vec2 a, Vec2 b) const {
  const Barrier* first = nullptr;
  double earliest = kInfinity;
  Near(Box::Of(a, b), [&](const Barrier& barrier) {
    const Vec2 c = barrier.a.xy();
    const Vec2 d = barrier.b.xy();
    if (Cross(b - a, d - c) == 0 || !SegmentsTouch(a, b, c, d)) return;
    if (const double when = CrossingFraction(a, b, c, d); when < earliest) {
      earliest = when;
      first = &barrier;
    }
  });
  if (first == nullptr) return std::nullopt;
  return HitAt(*first, CrossingFraction(first->a.xy(), first->b.xy(), a, b));
}

std::optional<Barriers::Hit> Barriers::Nearest(Vec2 p, double reach) const {
  const Barrier* nearest = nullptr;
  Near(Box{p, p}.Grown(reach), [&](const Barrier& barrier) {
    const double gap = DistanceToSegment(barrier.a.xy(), barrier.b.xy(), p) - barrier.half_width;
    if (gap < reach) {
      reach = gap;
      nearest = &barrier;
    }
  });
  if (nearest == nullptr) return std::nullopt;
  return HitAt(*nearest, NearestFraction(nearest->a.xy(), nearest->b.xy(), p));
}

bool Barriers::MayJoin(Vec2 from, const Hit& hit, double width) {
  const Barrier& barrier = *hit.barrier;
  if (barrier.road == nullptr || !barrier.road->bounds_face) return false;
  const Vec2 street = Unit(hit.at.xy() - from);
  const Vec2 road = Unit(barrier.b.xy() - barrier.a.xy());
  const double length = barrier.road->roadway.length();
  const double along = barrier.along + Distance(barrier.a.xy(), hit.at.xy());
  const double junction = 1.4 * barrier.half_width + kCrossingLength + 3 + width / 2;
  // The corners of the street's end must not show beyond the road's far kerb.
  return std::abs(Cross(street, road)) >= kSharpestSine &&
         width / 2 * std::abs(Dot(street, road)) <= barrier.half_width &&
         std::min(along, length - along) >= junction;
}

bool Barriers::AreClear(Vec2 a, Vec2 b, double width, const std::optional<Hit>& join) const {
  const double margin = width / 2 + kLeastGap;
  bool clear = true;
  Near(Box::Of(a, b).Grown(margin), [&](const Barrier& barrier) {
    const Vec2 c = barrier.a.xy();
    const Vec2 d = barrier.b.xy();
    const double needed = barrier.half_width + margin;
    if (!clear || DistanceBetweenSegments(a, b, c, d) >= needed) return;
    if (!join || barrier.road != join->barrier->road) {
      clear = false;
      return;
    }
    // The part of the segment beyond `radius` from the join must stay `gap` from the barrier.
    const auto keeps = [&](double radius, double gap) {
      const double far_a = Distance(a, join->at.xy());
      const double far_b = Distance(b, join->at.xy());
      if (far_a <= radius) return true;
      const Vec2 end = far_b >= radius ? b : Lerp(a, b, (far_a - radius) / (far_a - far_b));
      return DistanceBetweenSegments(a, end, c, d) >= gap;
    };
    clear = keeps(1.15 * needed / kSharpestSine, needed) && keeps(1, 0.25);
  });
  return clear;
}

}  // namespace citygen
