#include "core/streets/road_profile.h"

#include <algorithm>

#include "core/base/assert.h"
#include "core/geometry/contour.h"
#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"

namespace citygen {
namespace {

constexpr double kFreeboard = 0.8;        // Metres from the water up to a road on land.
constexpr double kBridgeClearance = 4.5;  // And to the underside of a bridge.
constexpr double kEasyGrade = 0.1;        // Exceeded only where the nodes' heights force it.
constexpr double kRampGrade = 0.06;
constexpr double kSmoothingReach = 45;  // Metres to either side.

double LeastHeight(const Terrain& terrain, Vec2 p) {
  if (!terrain.has_water()) return -kInfinity;
  return terrain.WaterLevel(p) + (IsWet(terrain, p) ? kBridgeClearance + kDeckDepth : kFreeboard);
}

// The least heights at or above `z` with no slope over `grade`.
std::vector<double> Envelope(std::vector<double> z, std::span<const double> along, double grade) {
  for (size_t i = 1; i < z.size(); ++i) {
    z[i] = std::max(z[i], z[i - 1] - grade * (along[i] - along[i - 1]));
  }
  for (size_t i = z.size() - 1; i-- > 0;) {
    z[i] = std::max(z[i], z[i + 1] - grade * (along[i + 1] - along[i]));
  }
  return z;
}

std::vector<double> Negated(std::vector<double> values) {
  for (double& value : values) value = -value;
  return values;
}

// Averages each height with the line between those a little before and after it.
void Smooth(std::vector<double>& z, std::span<const double> along, double reach) {
  const std::vector<double> rough = z;
  const auto height = [&](double where) {
    const size_t i = std::lower_bound(along.begin() + 1, along.end() - 1, where) - along.begin();
    return Lerp(rough[i - 1], rough[i], (where - along[i - 1]) / (along[i] - along[i - 1]));
  };
  for (size_t i = 1; i + 1 < z.size(); ++i) {
    const double step = std::min({reach, along[i] - along.front(), along.back() - along[i]});
    z[i] = (height(along[i] - step) + rough[i] + height(along[i] + step)) / 3;
  }
}

// The first and last stations keep their heights.
void GradeBetween(std::span<Station> stations, const Terrain& terrain) {
  std::vector<double> along;
  std::vector<double> z;
  std::vector<double> least;
  for (const Station& station : stations) {
    along.push_back(station.along);
    z.push_back(DryHeight(terrain, station.at.xy()));
    least.push_back(LeastHeight(terrain, station.at.xy()));
  }
  const double first = z.front() = stations.front().at.z;
  const double last = z.back() = stations.back().at.z;
  const double grade =
      std::max(kEasyGrade, 1.1 * std::abs(last - first) / (along.back() - along.front()));
  Smooth(z, along, kSmoothingReach);

  // Halfway between all fill and all cut.
  const std::vector<double> filled = Envelope(z, along, grade);
  const std::vector<double> cut = Negated(Envelope(Negated(z), along, grade));
  least = Envelope(std::move(least), along, kRampGrade);
  for (size_t i = 0; i < z.size(); ++i) {
    const double since = grade * (along[i] - along.front());
    const double until = grade * (along.back() - along[i]);
    z[i] = std::max((filled[i] + cut[i]) / 2, least[i]);
    z[i] = std::min(std::max({z[i], first - since, last - until}),
                    std::min(first + since, last + until));
  }
  Smooth(z, along, kSmoothingReach / 2);
  for (size_t i = 1; i + 1 < z.size(); ++i) stations[i].at.z = Snap(z[i]);
}

// How many corners of the shore's squares that the box meets are under water, and how many there
// are.
std::pair<int, int> WetSamples(const Terrain& terrain, const Box& box) {
  int wet = 0;
  int all = 0;
  const Vec2 low = box.min / kShoreSpacing;
  const Vec2 high = box.max / kShoreSpacing;
  for (int64_t y = std::floor(low.y); y <= std::ceil(high.y); ++y) {
    for (int64_t x = std::floor(low.x); x <= std::ceil(high.x); ++x) {
      wet += IsWet(terrain, Vec2{x * kShoreSpacing, y * kShoreSpacing});
      ++all;
    }
  }
  return {wet, all};
}

}  // namespace

std::vector<Ring> WetArea(const Terrain& terrain, const Box& box) {
  if (!terrain.has_water() || box.empty()) return {};
  return NegativeArea([&](Vec2 p) { return terrain.Height(p) - terrain.WaterLevel(p); }, box,
                      kShoreSpacing);
}

bool IsWet(const Terrain& terrain, Vec2 a, Vec2 b) {
  if (!terrain.has_water()) return false;
  const int steps = 1 + static_cast<int>(Distance(a, b) / kShoreSpacing);
  for (int i = 0; i < steps; ++i) {
    const Vec2 from = Snap(Lerp(a, b, (i + 0.0) / steps));
    const Vec2 to = Snap(Lerp(a, b, (i + 1.0) / steps));
    const Box box = Box::Of(from, to);
    const auto [wet, all] = WetSamples(terrain, box);
    if (wet == 0) continue;
    if (wet == all) return true;
    const std::vector<Ring> water = WetArea(terrain, box);
    if (Contains(water, from)) return true;
    for (const Ring& shore : water) {
      for (size_t j = 0; j < shore.size(); ++j) {
        if (SegmentsTouch(from, to, shore[j], shore[Next(j, shore.size())])) return true;
      }
    }
  }
  return false;
}

double DryHeight(const Terrain& terrain, Vec2 p) {
  const double height = terrain.Height(p);
  return terrain.has_water() ? std::max(height, terrain.WaterLevel(p) + kFreeboard) : height;
}

Roadway GradeRoad(const PlottedRoad& road, const Terrain& terrain, int degree_a, int degree_b) {
  CITYGEN_ASSERT(road.points.size() >= 2 && road.width > 0);
  Roadway roadway = RoadwayAlong(road.points, road.width);
  roadway.section = road.cross_section;
  const double length = roadway.length();
  const double junction = 0.7 * road.width + 3;
  const auto end = [&](int degree) {
    return degree > 2 ? RoadwayEnd{junction, true} : RoadwayEnd{degree == 1 ? 1.0 : 0.0};
  };
  const auto node_height = [&](Vec2 p) {
    return Snap(std::max(terrain.Height(p), LeastHeight(terrain, p)));
  };
  const double height_a = node_height(road.points.front());
  const double height_b = node_height(road.points.back());

  // A short, steep road gives up some of its level ends to keep its grade down.
  constexpr double kSteepGrade = 0.2;
  const double spare = (length - std::abs(height_b - height_a) / kSteepGrade) / 2;
  const double level = std::min({junction, length / 4, std::max(spare, road.width / 2)});
  const size_t first = AddStation(roadway, level, kStationSlack);
  const size_t last = AddStation(roadway, length - level, kStationSlack);
  auto& stations = roadway.stations;
  for (size_t i = 0; i < stations.size(); ++i) stations[i].at.z = i < last ? height_a : height_b;
  stations.front().at.z = height_a;
  if (last > first + 1) GradeBetween(std::span(stations).subspan(first, last - first + 1), terrain);
  MarkEnds(roadway, end(degree_a), end(degree_b));
  for (Station& station : stations) station.at.z = Snap(station.at.z);
  return roadway;
}

}  // namespace citygen
