#include "core/network/adaptive_road.h"

#include <gtest/gtest.h>

#include "citygen/v1/terrain.pb.h"
#include "core/document/presets.h"
#include "core/geometry/portable_math.h"
#include "core/network/centre_line.h"
#include "core/terrain/hills.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

constexpr v1::RoadStrategy kStrategies[] = {v1::ROAD_STRATEGY_LOWEST,
                                            v1::ROAD_STRATEGY_LEAST_DIFFERENCE,
                                            v1::ROAD_STRATEGY_EVEN_DIFFERENCE};

std::shared_ptr<const Terrain> Hills() {
  v1::Hills spec;
  spec.set_height(100);
  return MakeHills(spec, 5);
}

Polyline Find(const Terrain& terrain, Vec2 a, Vec2 b,
              v1::RoadStrategy strategy = v1::ROAD_STRATEGY_EVEN_DIFFERENCE) {
  v1::RoadParams params;
  params.set_strategy(strategy);
  return FindCourse(terrain, ResolveRoadParams({}, params), a, b).points;
}

std::pair<Vec2, Vec2> Ends(int i) {
  const Vec2 a = {Key(i).Uniform(0, 9000), Key(i).With("y").Uniform(0, 9000)};
  return {a, a + Direction(i) * Key(i).With("length").Uniform(300, 700)};
}

TEST(AdaptiveRoadTest, IsTheSameFromEitherEnd) {
  for (int i = 0; i < 30; ++i) {
    const auto [a, b] = Ends(i);
    Polyline back = Find(*Hills(), b, a, kStrategies[i % 3]);
    std::ranges::reverse(back);
    EXPECT_EQ(Find(*Hills(), a, b, kStrategies[i % 3]), back);
  }
}

TEST(AdaptiveRoadTest, EachStrategyBeatsTheStraightLineAtItsOwnAim) {
  const auto terrain = Hills();
  const auto cost = [&](const Polyline& line, v1::RoadStrategy strategy) {
    const double mean =
        (terrain->Height(line.back()) - terrain->Height(line.front())) / PolylineLength(line);
    double sum = 0;
    for (size_t i = 1; i < line.size(); ++i) {
      const double height = terrain->Height(line[i]);
      const double grade = (height - terrain->Height(line[i - 1])) / Distance(line[i - 1], line[i]);
      sum += strategy == v1::ROAD_STRATEGY_LOWEST
                 ? height
                 : std::abs(grade - (strategy == v1::ROAD_STRATEGY_EVEN_DIFFERENCE ? mean : 0));
    }
    return sum / (line.size() - 1);
  };
  for (const v1::RoadStrategy strategy : kStrategies) {
    int wins = 0;
    for (int i = 0; i < 100; ++i) {
      const auto [a, b] = Ends(i);
      wins += cost(Find(*terrain, a, b, strategy), strategy) <
              cost(Resample(Polyline{a, b}, 14), strategy);
    }
    EXPECT_GT(wins, 75) << strategy;
  }
}

TEST(AdaptiveRoadTest, MovesLittleMoreThanItsEnd) {
  for (int i = 0; i < 600; ++i) {
    const auto [a, b] = Ends(i);
    for (const double move : {1, 10}) {
      EXPECT_LT(Separation(Find(*Hills(), a, b, kStrategies[i % 3]),
                           Find(*Hills(), a, b + Direction(3 * i) * move, kStrategies[i % 3])),
                1.5 * move + 0.5)
          << i;
    }
  }
}

// A lake round the origin.
struct Lake : Terrain {
  explicit Lake(Vec2 radii) : radii(radii) {}
  double Height(Vec2 p) const override {
    return std::min(1.0, Length(Vec2{p.x / radii.x, p.y / radii.y}) - 1);
  }
  bool has_water() const override { return true; }
  double WaterLevel(Vec2) const override { return 0; }
  Key key() const override { return Key().With(radii); }
  Vec2 radii;
};

TEST(AdaptiveRoadTest, GoesRoundAPondAndOverALongLake) {
  const Lake pond({100, 100});
  EXPECT_EQ(WetLength(pond, Find(pond, {-300, 10}, {300, 0})), 0);
  const Lake lake({100, 900});
  EXPECT_NEAR(WetLength(lake, Find(lake, {-300, 10}, {300, 0})), 200, 20);
}

}  // namespace
}  // namespace citygen
