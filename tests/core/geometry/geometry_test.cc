#include <gtest/gtest.h>

#include <set>

#include "core/geometry/clip.h"
#include "core/geometry/contour.h"
#include "core/geometry/convex.h"
#include "core/geometry/key.h"
#include "core/geometry/offset.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"
#include "core/geometry/ring_index.h"
#include "core/geometry/tensor_field.h"
#include "core/geometry/triangulation.h"
#include "core/geometry/voronoi.h"

namespace citygen {
namespace {

Ring Square(double low, double high) { return RingOf({{low, low}, {high, high}}); }

Ring Reversed(Ring ring) {
  std::ranges::reverse(ring);
  return ring;
}

Ring Star(Key key, int corners, Vec2 centre) {
  Ring ring;
  for (int i = 0; i < corners; ++i) {
    ring.push_back(Snap(centre + Direction(2 * kPi * i / corners) * key.With(i).Uniform(20, 100)));
  }
  return ring;
}

std::set<Ring> ShapesOf(const Triangulation& triangulation, const std::vector<Vec3>& points) {
  std::set<Ring> triangles;
  for (const Triangle& t : triangulation.Inside()) {
    Ring ring = {points[t[0]].xy(), points[t[1]].xy(), points[t[2]].xy()};
    EXPECT_EQ(Orient(ring[0], ring[1], ring[2]), 1);
    std::rotate(ring.begin(), std::ranges::min_element(ring), ring.end());
    triangles.insert(ring);
  }
  return triangles;
}

std::set<Ring> Triangles(const Polygon& rings, const Ring& loose = {}) {
  std::vector<Vec3> points;
  std::vector<DirectedEdge> edges;
  for (const Ring& ring : rings) {
    AddRingEdges(points.size(), ring.size(), edges);
    for (const Vec2 p : ring) points.push_back(At(p, 0));
  }
  for (const Vec2 p : loose) points.push_back(At(p, 0));
  const Triangulation triangulation(points, edges);
  EXPECT_TRUE(triangulation.sound());
  return ShapesOf(triangulation, points);
}

double Covered(const std::set<Ring>& triangles) {
  return Area(Polygon(triangles.begin(), triangles.end()));
}

TEST(Predicates, AreExactFarFromTheOrigin) {
  const Vec2 a = {-1e7, -1e7};
  const Vec2 b = {1e7, 1e7 + 2 / kLatticePerMetre};
  EXPECT_EQ(Orient(a, b, {0, 1 / kLatticePerMetre}), 0);
  EXPECT_EQ(Orient(a, b, {1 / kLatticePerMetre, 2 / kLatticePerMetre}), -1);
  EXPECT_EQ(InCircle({5e6, 0}, {5e6 + 4, 0}, {5e6 + 4, 3}, {5e6, 3}), 0);
}

TEST(PortableMath, AgreesWithTheCLibrary) {
  for (int i = 0; i < 200; ++i) {
    const double x = Key(i).Uniform(-3, 3);
    EXPECT_NEAR(Direction(7 * x).y, std::sin(7 * x), 1e-11);
    EXPECT_NEAR(Angle(Direction(x)), x, 1e-11);
    EXPECT_NEAR(Log(Exp(x)), x, 1e-11);
  }
}

TEST(Triangulation, CoversStarsWithHolesExactly) {
  for (int seed = 0; seed < 100; ++seed) {
    const Vec2 centre = seed % 2 == 0 ? Vec2{} : Vec2{5e6, -5e6};
    const Polygon polygon = {Star(Key(seed), 8 + seed, centre), Reversed(Circle(centre, 10, 7))};
    const auto triangles = Triangles(polygon);
    EXPECT_EQ(triangles.size(), 15 + seed);
    EXPECT_NEAR(Covered(triangles), Area(polygon), 1e-6);
  }
}

TEST(Triangulation, DoesNotDependOnTheOrderOfAGrid) {
  Ring grid;
  for (int i = 0; i < 121; ++i) grid.push_back({i % 11 * 1.0, std::floor(i / 11.0)});
  const auto triangles = Triangles({Square(0, 10)}, grid);
  EXPECT_EQ(triangles.size(), 200);
  std::ranges::sort(grid, {}, [](Vec2 p) { return Key().With(p); });
  EXPECT_EQ(Triangles({Square(0, 10)}, grid), triangles);
}

TEST(Triangulation, OfARingIsTheSameAsTheGeneralOneOrNothing) {
  int made = 0;
  for (int seed = 0; seed < 300; ++seed) {
    const Vec2 centre = seed % 2 == 0 ? Vec2{} : Vec2{5e6, -5e6};
    const Ring ring = Star(Key(seed), 3 + seed % 20, centre);
    Ring loose;
    for (int i = 0; i < 25; ++i)
      loose.push_back(centre + Vec2{i % 5 - 2.0, std::floor(i / 5.0) - 2} * 32);
    std::vector<Vec3> points;
    for (const Ring& part : {ring, loose}) {
      for (const Vec2 p : part) points.push_back(At(p, 0));
    }
    const auto quick = Triangulation::OfRing(points, ring.size());
    if (!quick) continue;
    ++made;
    EXPECT_EQ(ShapesOf(*quick, points), Triangles({ring}, loose)) << seed;
    int hint = 0;
    for (int i = 0; i < 20; ++i) {
      const Vec2 p = Snap(centre + Direction(i) * Key(seed).With(i).Uniform(0, 120));
      EXPECT_EQ(quick->Find(p, hint).has_value(), Contains(ring, p)) << seed;
    }
  }
  EXPECT_GT(made, 150);
}

TEST(Triangulation, OfARingRefusesOneThatIsNotSimpleAndAnticlockwise) {
  using Points = std::vector<Vec3>;
  EXPECT_TRUE(Triangulation::OfRing(Points{{0, 0}, {9, 0}, {9, 9}, {0, 9}}, 4));
  EXPECT_FALSE(Triangulation::OfRing(Points{{0, 0}, {0, 9}, {9, 9}, {9, 0}}, 4));
  EXPECT_FALSE(Triangulation::OfRing(Points{{0, 0}, {9, 0}, {3, 4}, {6, 4}}, 4));
  EXPECT_FALSE(Triangulation::OfRing(Points{{0, 0}, {4, 0}, {9, 0}}, 3));
  EXPECT_FALSE(Triangulation::OfRing(Points{{0, 0}, {9, 0}, {9, 9}, {4, 0}}, 3));
}

TEST(Triangulation, CancelsEdgesThatRunBothWays) {
  EXPECT_EQ(Covered(Triangles({Square(0, 10), Reversed(Square(0, 4))})), 84);
}

TEST(Triangulation, BendsAnEdgeThatRoundingMadeCrossAnother) {
  const Ring hole = {{3, Snap(-0.002)}, {5, 4}, {7, 1}};
  EXPECT_NEAR(Covered(Triangles({Square(0, 10), hole})), 100 + Area(hole), 0.02);
}

TEST(Inset, SplitsAtANarrowNeck) {
  const Ring dumbbell = {{0, 0},   {20, 0},  {20, 9},  {40, 9},  {40, 0},  {60, 0},
                         {60, 20}, {40, 20}, {40, 11}, {20, 11}, {20, 20}, {0, 20}};
  for (int turn = 0; turn < 12; ++turn) {
    Ring ring;
    for (const Vec2 p : dumbbell)
      ring.push_back(Snap(Rotate(p, Direction(turn)) + Vec2{turn * 4e5, 0}));
    const std::vector<Polygon> halves = Inset({ring}, 3);
    ASSERT_EQ(halves.size(), 2);
    for (const Polygon& half : halves) EXPECT_NEAR(Area(half), 14 * 14, 0.3);
  }
}

TEST(Inset, LeavesNothingOfASmallRing) {
  EXPECT_TRUE(Inset({Square(0, 4)}, 3).empty());
  EXPECT_TRUE(Inset({Circle({}, 2, 12)}, 3).empty());
}

TEST(Inset, KeepsItsDistanceAndNoMore) {
  for (int seed = 0; seed < 30; ++seed) {
    const Polygon star = {Star(Key(seed), 6 + seed, {})};
    const RingIndex edge(star);
    const Polygon inset = RingsOf(Inset(star, 6));
    for (int i = 0; i < 100; ++i) {
      const Vec2 p = {Key(i).With(seed).Uniform(-100, 100),
                      Key(i).With(-seed - 1).Uniform(-100, 100)};
      const double depth = Contains(star, p) ? edge.Nearest(p, 300).value().distance : 0;
      if (std::abs(depth - 6) > 0.3) {
        EXPECT_EQ(Contains(inset, p), depth > 6) << seed;
      }
    }
  }
}

TEST(Clip, NestsHolesAndCutsThemOpen) {
  const auto parts =
      Subtract(Polygon{Square(0, 30)}, Polygon{Square(5, 25), Reversed(Square(10, 20))});
  ASSERT_EQ(parts.size(), 2);
  EXPECT_EQ(Area(parts[0]), 500);
  EXPECT_EQ(Area(parts[1]), 100);
  const std::vector<Ring> halves = WithoutHoles(parts[0]);
  EXPECT_EQ(Area(halves), 500);
  for (const Ring& half : halves) EXPECT_TRUE(IsSimple(half));
}

TEST(Convex, InsetsEachEdgeByItsOwnMargin) {
  EXPECT_DOUBLE_EQ(Area(InsetEdges(Square(0, 10), {{1.0, 2.0, 3.0, 4.0}})), 4 * 6);
  EXPECT_TRUE(InsetEdges(Square(0, 10), 5.1).empty());
}

TEST(Contour, FindsAMoatAndItsIsland) {
  const auto rings =
      NegativeArea([](Vec2 p) { return std::abs(Length(p) - 50) - 10; }, {{-99, -99}, {99, 99}}, 2);
  EXPECT_EQ(rings.size(), 2);
  EXPECT_NEAR(Area(rings), kPi * (60 * 60 - 40 * 40), 15);
}

TEST(Voronoi, CornersAreEquallyFarFromTheirThreeNearestSites) {
  Ring sites;
  for (int i = 0; i < 80; ++i)
    sites.push_back(Snap(Vec2{Key(i).Uniform(0, 900), Key(~i).Uniform(0, 900)}));
  const VoronoiDiagram diagram = Voronoi(sites, {{200, 200}, {700, 700}}, 0);
  EXPECT_GT(diagram.edges.size(), 30);
  for (const Vec2 corner : diagram.corners) {
    std::ranges::sort(sites, {}, [&](Vec2 site) { return Distance(site, corner); });
    EXPECT_NEAR(Distance(sites[0], corner), Distance(sites[2], corner), 0.01);
  }
}

TEST(TensorField, TracesCirclesAndStopsAtASingularPoint) {
  const auto circle = Trace([](Vec2 p) { return TensorAlong(p); }, {100, 0}, {0, 1}, 80);
  EXPECT_NEAR(Length(circle.value().end), 100, 0.2);
  EXPECT_FALSE(Trace([](Vec2 p) { return p / 400; }, {100, 0}, {-1, 0}, 100));
}

TEST(RingIndex, FindsWhatALookAtEveryEdgeDoes) {
  EXPECT_FALSE(RingIndex(Polygon()).Nearest({}, 1e9));
  for (int seed = 0; seed < 60; ++seed) {
    const Vec2 centre = seed % 2 == 0 ? Vec2{} : Vec2{2e7 - 1e5, -5e6};
    const double spread = seed % 3 == 0 ? 40000 : 200;
    const auto place = [&](Key key) {
      return Snap(centre + Vec2{key.Uniform(-1, 1), key.With("y").Uniform(-1, 1)} * spread);
    };
    Polygon rings;
    for (int i = 0; i <= seed; ++i)
      rings.push_back(Star(Key(seed).With(i), 3 + (seed + i) % 20, place(Key(seed).With(i))));
    const RingIndex index(rings);
    for (int query = 0; query < 40; ++query) {
      const Key key = Key(seed).With("query").With(query);
      const Vec2 p = query % 2 == 0 ? place(key) : rings[key.Below(rings.size())][1];
      const double reach = query % 8 == 0 ? 1e6 : query % 5 * 20.0;
      const Box box = Box{p, p}.Grown(reach);
      int meeting = 0;
      double least = reach;
      for (const Ring& ring : rings) {
        for (size_t i = 0; i < ring.size(); ++i) {
          meeting += Box::Of(ring[i], ring[Next(i, ring.size())]).Meets(box);
          least = std::min(least, DistanceToSegment(ring[i], ring[Next(i, ring.size())], p));
        }
      }
      index.Near(box, [&](const RingIndex::Edge&) { --meeting; });
      ASSERT_EQ(meeting, 0) << seed << " " << query;
      const auto foot = index.Nearest(p, reach);
      ASSERT_EQ(foot ? foot->distance : reach, least) << seed << " " << query;
    }
  }
}

}  // namespace
}  // namespace citygen
