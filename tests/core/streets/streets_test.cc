#include "core/streets/streets.h"

#include <gmock/gmock.h>

#include <map>

#include "core/geometry/clip.h"
#include "core/geometry/predicates.h"
#include "core/streets/road_profile.h"
#include "tests/support/coverage.h"
#include "tests/support/plain_cell.h"

namespace citygen {
namespace {

using testing::IsEmpty;

TEST(Streets, EachCanBeReachedFromAPrimaryRoadAndKeepsItsGrade) {
  size_t count = 0;
  for (const std::string& preset : EachPreset(1)) {
    const PlainCell cell(RandomOutline(1, 600), LandOf(1, 50), preset);
    std::multimap<Vec2, Vec2> links;
    for (const Roadway& street : cell.streets.streets) {
      const Vec3 a = street.stations.front().at;
      const Vec3 b = street.stations.back().at;
      links.insert({{a.xy(), b.xy()}, {b.xy(), a.xy()}});
      EXPECT_LE(std::abs(b.z - a.z), 1.01 * cell.params.streets().max_grade() * street.length());
      ++count;
    }
    std::vector<Vec2> reached;
    for (const Streets::Join& join : cell.streets.joins) reached.push_back(join.at.xy());
    for (size_t i = 0; i < reached.size(); ++i) {
      while (const auto link = links.extract(reached[i])) reached.push_back(link.mapped());
    }
    EXPECT_THAT(links, IsEmpty()) << preset;
  }
  EXPECT_GT(count, 300);
}

TEST(Streets, AreGivenUpOnceCancelled) {
  const PlainCell cell(RandomOutline(1, 600), LandOf(1, 0), "{}");
  const auto count = [&](bool cancelled) {
    const std::atomic<bool> cancel = cancelled;
    return LayStreets(cell.boundary, *cell.terrain, cell.params, Key(), {}, {1, 0}, &cancel)
        .streets.size();
  };
  EXPECT_GT(count(false), 0);
  EXPECT_EQ(count(true), 0);
}

TEST(Kerbs, RoadsStreetsAndBlocksCoverTheCellOnce) {
  int seed = 0;
  for (const std::string& preset : EachPreset(2)) {
    const Polygon outline = {RandomOutline(++seed, 500)};
    const PlainCell cell(outline[0], LandOf(seed, 40), preset);
    Coverage covered;
    for (const PavedArea* paving : {&cell.boundary.carriageway, &cell.kerbs.carriageway}) {
      EXPECT_TRUE(paving->sound);
      for (const auto [a, b, c] : paving->triangles) {
        const auto& p = paving->points;
        ASSERT_GT(Orient(p[a].xy(), p[b].xy(), p[c].xy()), 0) << preset;
        covered.Add(p[a].xy(), p[b].xy(), p[c].xy());
      }
    }
    for (const Rim& kerb : cell.kerbs.carriageway.rims) {
      for (size_t i = 2; i < kerb.size(); ++i)
        covered.Add(kerb[0].xy(), kerb[i - 1].xy(), kerb[i].xy());
    }
    EXPECT_THAT(covered.Gaps(outline, 0.005), IsEmpty()) << preset;
    EXPECT_THAT(covered.Overlaps(outline, 0.005), IsEmpty()) << preset;
  }
}

TEST(Paving, AStripIsLevelAcross) {
  const PlainCell cell(RandomOutline(3, 500), LandOf(3, 60), "{}");
  const PavedArea& road = cell.boundary.carriageway;
  ASSERT_GT(road.strips.size(), 50);
  for (size_t i = 0; i < road.strips.size(); ++i) {
    EXPECT_NEAR(road.points[road.RimOf(i).front()].z, road.points[road.strips[i].from].z, 0.02);
  }
}

TEST(Paving, AnIslandThatNoRibReachesTakesTheHeightOfTheNearestRail) {
  Rail rail;
  for (const Vec2 p : RingOf({{0, 0}, {900, 900}})) rail.push_back({At(p, p.x + 2 * p.y)});
  const Ring island = RingOf({{700, 100}, {800, 200}});
  const PavedArea paving = Pave({&rail, 1}, {&island, 1}, 0.1);
  for (const Vec3& p : paving.rims.at(0)) EXPECT_EQ(p.z, 900);
}

TEST(RoadProfile, IsLevelAtItsEndsAndClearsTheWater) {
  size_t afloat = 0;
  for (int seed = 0; seed < 6; ++seed) {
    const PlainCell cell(RandomOutline(seed, 900), LandOf(seed, 20, 500, 9),
                         R"({"preset": "park"})");
    for (const CellBoundary::Road& road : cell.boundary.roads) {
      const std::vector<Station>& stations = road.roadway.stations;
      EXPECT_EQ(stations[0].at.z, stations[1].at.z);
      EXPECT_EQ(stations.back().at.z, stations[stations.size() - 2].at.z);
      for (const Station& station : stations) {
        EXPECT_GT(station.at.z, 9);
        afloat += cell.terrain->Height(station.at.xy()) < 9;
      }
    }
  }
  EXPECT_GT(afloat, 20);
}

// Rough land, whose own shore often differs from the drawn one.
TEST(RoadProfile, ASegmentIsWetExactlyIfItTouchesTheWaterThatIsDrawn) {
  const auto land = LandOf(4, 70, 100, 30);
  const std::vector<Ring> water = WetArea(*land, {{-50, -50}, {450, 450}});
  int wet = 0;
  for (int i = 0; i < 1500; ++i) {
    const auto point = [&](int which, double most) {
      return Snap(Vec2{Key(i).With(which).Uniform(0, most), Key(i).With(-which).Uniform(0, most)});
    };
    const Vec2 a = point(1, 400);
    const Vec2 b = a + point(2, 5);
    bool touches = Contains(water, a);
    for (const Ring& shore : water) {
      for (size_t j = 0; j < shore.size(); ++j) {
        touches = touches || SegmentsTouch(a, b, shore[j], shore[Next(j, shore.size())]);
      }
    }
    ASSERT_EQ(IsWet(*land, a, b), touches) << a.x << ", " << a.y;
    wet += touches;
  }
  EXPECT_THAT(wet, testing::AllOf(testing::Gt(100), testing::Lt(1400)));
}

}  // namespace
}  // namespace citygen
