// Tangled rings, and rings that are cut into tiles.

#include <gmock/gmock.h>

#include "core/geometry/clip.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"
#include "core/geometry/ring_area.h"
#include "core/geometry/tiled_rings.h"
#include "tests/support/coverage.h"

namespace citygen {
namespace {

using testing::IsEmpty;
using testing::SizeIs;

TEST(Coverage, FindsAGapAndAnOverlapOfOneSize) {
  const Polygon square = {RingOf({{0, 0}, {4, 4}})};
  Coverage twice;
  twice.Add({0, 0}, {4, 0}, {4, 4});
  twice.Add({0, 0}, {4, 0}, {4, 4});
  EXPECT_THAT(twice.Gaps(square, 0.01), SizeIs(1));
  EXPECT_THAT(twice.Overlaps(square, 0.01), SizeIs(1));

  Coverage once;
  once.Add({0, 0}, {4, 0}, {4, 4});
  once.Add({0, 0}, {2, 2}, {0, 4});
  once.Add({2, 2}, {4, 4}, {0, 4});
  EXPECT_THAT(once.Gaps(square, 0.01), IsEmpty());
  EXPECT_THAT(once.Overlaps(square, 0.01), IsEmpty());
}

TEST(TriangulateRings, FillsTheOutlineOfEdgesThatCrossTooOften) {
  // It zigzags from side to side, and then from top to bottom over that.
  constexpr int kTurns = 200;
  Ring ring;
  for (int i = 0; i < kTurns; ++i) ring.push_back({i % 2 * 100.0, i / 2.0});
  for (int i = 0; i < kTurns; ++i) ring.push_back({i / 2.0, i % 2 * 100.0});
  std::vector<Vec3> points;
  for (const Vec2 p : ring) points.push_back(At(p, p.x / 8));
  std::vector<DirectedEdge> edges;
  AddRingEdges(0, points.size(), edges);
  ASSERT_FALSE(Triangulation(points, edges).sound());

  const RingArea area = TriangulateRings(points, edges);
  EXPECT_TRUE(area.untangled && area.triangulation.sound());
  Coverage covered;
  for (const auto [a, b, c] : area.triangulation.Inside()) {
    covered.Add(points[a].xy(), points[b].xy(), points[c].xy());
    ASSERT_NEAR(points[a].z, points[a].x / 8, 0.01);
  }
  const Polygon outline = RingsOf(Resolve({&ring, 1}));
  EXPECT_GT(Area(outline), 1000);
  EXPECT_THAT(covered.Gaps(outline, 0.01), IsEmpty());
  EXPECT_THAT(covered.Overlaps(outline, 0.01), IsEmpty());
}

// Clockwise, as a ring round a city is.
std::vector<Vec3> Blob(int seed, double east_radius) {
  std::vector<Vec3> ring;
  for (int i = 0; i < 40; ++i) {
    const double radius = i == 0 ? east_radius : Key(seed).With(i).Uniform(500, 1100);
    ring.push_back(At(Snap(Direction(-2 * kPi * i / 40) * radius), i));
  }
  return SplitAtTileEdges(ring);
}

TiledRings::Excerpt ExcerptOf(const std::vector<Vec3>& ring, Tile tile) {
  TiledRings rings;
  rings.Add(ring);
  TiledRings::Excerpt excerpt;
  rings.AddTo(tile, 10, excerpt);
  return excerpt;
}

TEST(TiledRings, AnExcerptLeavesOfATileWhatTheWholeRingDoes) {
  for (int seed = 0; seed < 4; ++seed) {
    const std::vector<std::vector<Vec3>> whole = {Blob(seed, 768)};
    for (Tile tile = {-6, 0}; tile.x < 6; ++tile.x) {
      for (tile.y = -6; tile.y < 6; ++tile.y) {
        const Ring square = RingOf(tile.bounds());
        EXPECT_EQ(LeftBy(*ExcerptOf(whole[0], tile), square), LeftBy(whole, square));
      }
    }
  }
}

TEST(TiledRings, AKeyChangesOnlyWithWhatIsNearItsTile) {
  const std::vector<Vec3> before = Blob(1, 900);
  const std::vector<Vec3> after = Blob(1, 950);
  for (int32_t x = -5; x < 5; ++x) {
    if (x == 2 || x == 4) continue;
    EXPECT_EQ(ExcerptOf(before, {x, 0}).key == ExcerptOf(after, {x, 0}).key, x != 3) << x;
  }
  EXPECT_NE(ExcerptOf(before, {0, 0}).key, ExcerptOf(before, {9, 0}).key);
}

}  // namespace
}  // namespace citygen
