#include "core/network/detour.h"

#include <vector>

#include "core/network/centre_line.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

constexpr double kLongestDetour = 1.4;  // Over the straight line.
constexpr double kShoreMargin = 21;     // Metres.

// The way is sought on a lattice along the straight line: one lane is chosen at each stage.
constexpr int kStages = 24;
constexpr int kLanesPerStage = 3;  // Lanes in the length of one stage.
constexpr int kSideLanes = kStages * kLanesPerStage * 2 / 5;
constexpr int kLanes = 2 * kSideLanes + 1;
constexpr int kSharpestShift = 2 * kLanesPerStage;

// What a metre costs, against one on open land.
double Toll(const Terrain& terrain, Vec2 p, Vec2 along) {
  if (IsWet(terrain, p)) return 20;
  return IsNearWater(terrain, p, along) ? 3 : 1;
}

Polyline CheapestWay(const Terrain& terrain, Vec2 a, Vec2 b) {
  const Vec2 stage_step = (b - a) / kStages;
  const auto place = [&](int stage, int lane) {
    return a + stage_step * stage + Left(stage_step) * (1.0 * (lane - kSideLanes) / kLanesPerStage);
  };
  const Vec2 along = Unit(stage_step) * std::max(kShoreMargin, Length(stage_step) / 2);
  struct Arrival {
    double cost = kInfinity;
    int from = kSideLanes;
  };
  std::vector<std::vector<Arrival>> arrivals(kStages + 1, std::vector<Arrival>(kLanes));
  arrivals[0][kSideLanes].cost = 0;
  for (int stage = 1; stage <= kStages; ++stage) {
    const int reach = std::min(kSideLanes, kSharpestShift * std::min(stage, kStages - stage));
    for (int lane = kSideLanes - reach; lane <= kSideLanes + reach; ++lane) {
      const Vec2 p = place(stage, lane);
      const double toll = Toll(terrain, p, along);
      const int last = std::min(kLanes - 1, lane + kSharpestShift);
      for (int from = std::max(0, lane - kSharpestShift); from <= last; ++from) {
        const double cost =
            arrivals[stage - 1][from].cost + toll * Distance(place(stage - 1, from), p);
        if (cost < arrivals[stage][lane].cost) arrivals[stage][lane] = {cost, from};
      }
    }
  }
  Polyline way(kStages + 1);
  for (int stage = kStages, lane = kSideLanes; stage >= 0; lane = arrivals[stage--][lane].from) {
    way[stage] = place(stage, lane);
  }
  way.back() = b;
  return way;
}

}  // namespace

std::optional<Polyline> GoRoundWater(const Terrain& terrain, std::span<const Vec2> course) {
  const Vec2 a = course.front();
  const Vec2 b = course.back();
  if (WetLength(terrain, course) == 0 || IsWet(terrain, a) || IsWet(terrain, b))
    return std::nullopt;
  // Smoothing takes out the lattice's kinks.
  Polyline way = Smooth(Smooth(Smooth(CheapestWay(terrain, a, b))));
  if (PolylineLength(way) > kLongestDetour * Distance(a, b) || WetLength(terrain, way) > 0) {
    return std::nullopt;
  }
  return way;
}

}  // namespace citygen
