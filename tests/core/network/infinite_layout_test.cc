#include <map>
#include <set>
#include <thread>

#include "core/endless/grid_faces.h"
#include "core/geometry/predicates.h"
#include "core/terrain/hills.h"
#include "core/terrain/probes.h"
#include "tests/core/network/fixture.h"

namespace citygen {
namespace {

constexpr Vec2 kPlaces[] = {{0, 0}, {-73'210, -4'567}, {1e7, -1e7}, {-19'990'000, 19'990'000}};

TEST(DelaunayGridTest, NoPointLiesInATrianglesCircle) {
  for (const Vec2 place : kPlaces) {
    const DelaunayGrid grid(Key().With(place), 200, MakePlain());
    const GridSquare middle = grid.SquareAt(place);
    std::vector<GridVertex> points;
    points.reserve(size_t{31} * 31);
    for (int i = 0; i < 31 * 31; ++i) {
      points.push_back(grid.PointOf({middle.column + i / 31 - 15, middle.row + i % 31 - 15}));
    }
    for (const GridVertex& point : points) {
      if (Distance(point.at, place) > 1500) continue;
      for (const GridVertex& neighbour : grid.Neighbours(point.square)) {
        const GridTriangle triangle = grid.LeftOf({point, neighbour});
        const auto& [a, b, c] = triangle.corners;
        ASSERT_GT(Orient(a.at, b.at, c.at), 0);
        for (int i = 0; i < 3; ++i)
          ASSERT_EQ(grid.LeftOf(triangle.edge(i)).code(), triangle.code());
        for (const GridVertex& other : points) ASSERT_LE(InCircle(a.at, b.at, c.at, other.at), 0);
      }
    }
  }
}

TEST(DelaunayGridTest, FourPointsOnACircleAgreeOnOneDiagonal) {
  std::array<Vec2, 4> p = {{{5, 0}, {3, 4}, {-4, 3}, {0, -5}}};
  for (int turn = 0; turn < 4; ++turn, std::rotate(p.begin(), p.begin() + 1, p.end())) {
    const bool flips = BreaksCircle(p[0], p[1], p[2], p[3]);
    EXPECT_EQ(BreaksCircle(p[2], p[3], p[0], p[1]), flips);
    EXPECT_EQ(BreaksCircle(p[1], p[2], p[0], p[3]), flips);
    EXPECT_NE(BreaksCircle(p[1], p[2], p[3], p[0]), flips);
  }
}

TEST(InfiniteLayoutTest, WindowsAgreeInAnyOrderAndWithAFarLargerOne) {
  for (int seed = 0; seed < SeedCount(); ++seed) {
    const Vec2 place = kPlaces[seed / 2 % 4];
    const CityModel forwards = Endless(seed);
    const CityModel backwards = CityModel::Load(forwards.ToProto(), NoAssets()).value();
    const CityModel wide = Endless(seed);
    const auto all_roads = wide.RoadsNear(Around(place, 9000));
    const auto all_cells = wide.CellsIn(Around(place, 9000));
    std::vector<std::pair<Box, std::string>> windows;
    for (int i = 0; i < 12; ++i) {
      const Key key = Key(seed).With(i);
      const Vec2 shift = {key.With("x").Uniform(-2000, 2000), key.With("y").Uniform(-2000, 2000)};
      const Box window = Around(place + shift, i % 2 == 0 ? 1 : key.Uniform(10, 1500));
      windows.emplace_back(window, Fingerprint(forwards, window));
    }
    std::ranges::reverse(windows);
    for (const auto& [box, expected] : windows) {
      const Box& window = box;
      EXPECT_EQ(Fingerprint(backwards, window), expected);
      EXPECT_EQ(Fingerprint(wide, window), expected);
      EXPECT_EQ(
          forwards.RoadsNear(window).size(),
          std::ranges::count_if(all_roads, [&](auto& road) { return road->bounds.Meets(window); }));
      EXPECT_EQ(forwards.CellsIn(window).size(), std::ranges::count_if(all_cells, [&](auto& cell) {
                  return cell->face.bounds.Meets(window);
                }));
    }
  }
}

TEST(InfiniteLayoutTest, RoadsNeverCrossAndCellsAreTheirFaces) {
  for (int seed = 0; seed < SeedCount(); ++seed) {
    SCOPED_TRACE(seed);
    const Box window = Around(kPlaces[seed / 2 % 4], 3000);
    ExpectSound(Endless(seed), window);
    // Rough land, wild roads, and seas too wide for one cell.
    ExpectSound(Endless(seed, R"("hills": {"height": 400, "wavelength": 500})",
                        R"("deviation": 44, "strategy": "lowest")"),
                window);
    ExpectSound(Endless(seed, R"("hills": {"wavelength": 9000}, "water": {"level": 30})"), window);
  }
}

TEST(InfiniteLayoutTest, ThinningLeavesMostlyFourAndFiveSides) {
  const auto sides = [](int seed) {
    std::map<size_t, double> shares;
    const auto cells = Endless(seed, "").CellsIn(Around({}, 8000));
    for (const auto& cell : cells) shares[cell->face.walks[0].size()] += 1.0 / cells.size();
    return shares;
  };
  auto thinned = sides(0);
  EXPECT_EQ(thinned.rbegin()->first, 5);
  EXPECT_GT(thinned[4], 0.7);
  EXPECT_GT(thinned[5], 0.02);
  EXPECT_LT(thinned[3], 0.1);
  EXPECT_THAT(sides(1), testing::ElementsAre(testing::Key(3)));
}

TEST(InfiniteLayoutTest, NearAndFarHaveWaterShortBridgesAndEveryDistrict) {
  const CityModel model = Endless(2);
  for (const Vec2 place : {kPlaces[0], kPlaces[2]}) {
    const Box window = Around(place, 8000);
    double length = 0;
    double wet = 0;
    double adaptive = 0;
    const v1::City records = model.Excerpt(window);
    for (const v1::Road& road : records.roads()) {
      const Polyline points = model.FindRoad(RoadId{road.id()})->points;
      length += PolylineLength(points);
      wet += WetLength(*model.terrain(), points);
      adaptive += !road.has_course();
    }
    EXPECT_THAT(wet / length, testing::AllOf(testing::Gt(0.003), testing::Lt(0.03)));
    EXPECT_GT(adaptive / records.roads_size(), 0.7);
    std::set<std::string> presets;
    for (const auto& cell : model.CellsIn(window)) presets.insert(cell->params->preset());
    EXPECT_THAT(presets, testing::IsSupersetOf({"downtown", "suburbia", "industrial", "park"}));
  }
}

TEST(InfiniteLayoutTest, ForgetsOldWindowsAndMakesThemAgainOnAnyThread) {
  const CityModel model = Endless(1, "");
  const Box home = Around({}, 1000);
  const std::string expected = Fingerprint(model, home);
  const std::weak_ptr<const PlottedCell> cell = model.CellAt({});
  EXPECT_EQ(cell.lock(), model.CellAt({}));
  std::vector<std::jthread> threads;
  for (const double x : {1e5, 1.1e5, 1.4e5}) {
    threads.emplace_back([&, x] { model.CellsIn(Around({x, 0}, 12'000)); });
  }
  threads.clear();
  EXPECT_TRUE(cell.expired());
  EXPECT_EQ(Fingerprint(model, home), expected);
}

TEST(InfiniteLayoutTest, IdsAreFoundWithoutAWindowAndNoOthers) {
  const v1::City records = Endless(0).Excerpt(Around(kPlaces[3], 500));
  const CityModel model = Endless(0);
  const uint64_t node = records.nodes(0).id();
  EXPECT_LT(node, uint64_t{1} << 52);
  EXPECT_EQ(model.FindNode(NodeId{node})->x(), records.nodes(0).x());
  const v1::City all = Endless(0).Excerpt(Around(kPlaces[3], 5000));
  for (uint64_t id = node - 100; id < node + 100; ++id) {
    EXPECT_EQ(model.FindNode(NodeId{id}) != nullptr,
              std::ranges::count(all.nodes(), id, &v1::Node::id));
    EXPECT_EQ(model.FindRoad(RoadId{id}) != nullptr,
              std::ranges::count(all.roads(), id, &v1::Road::id));
    EXPECT_EQ(model.FindCell(CellId{id}) != nullptr,
              std::ranges::count(all.cells(), id, &v1::Cell::id));
  }
  for (const uint64_t id : {uint64_t{0}, uint64_t{1}, kFirstGeneratedId + 24, UINT64_MAX}) {
    EXPECT_FALSE(model.FindNode(NodeId{id}) || model.FindRoad(RoadId{id}) ||
                 model.FindCell(CellId{id}));
  }
}

}  // namespace
}  // namespace citygen
