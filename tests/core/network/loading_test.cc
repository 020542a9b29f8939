#include "absl/strings/str_format.h"
#include "core/document/json.h"
#include "core/geometry/portable_math.h"
#include "core/network/network.h"
#include "tests/core/network/fixture.h"

namespace citygen {
namespace {

constexpr auto kInvalid = absl::StatusCode::kInvalidArgument;

struct Shape {
  const char* name;
  Polyline nodes;
  std::vector<std::pair<int, int>> roads;
  int cells;
};

const Shape kAwkwardShapes[] = {
    {"a 2 m road between junctions",
     {{0, 0}, {2, 0}, {300, 200}, {300, -200}, {-300, 200}, {-300, -200}},
     {{1, 2}, {2, 3}, {2, 4}, {1, 5}, {1, 6}, {3, 4}, {5, 6}, {3, 5}, {4, 6}},
     4},
    {"roads at 10 degrees",
     {{0, 0}, {800, 0}, {788, 139}, {752, 274}},
     {{1, 2}, {1, 3}, {1, 4}, {2, 3}, {3, 4}},
     2},
    {"a bow tie", {{0, 0}, {400, 400}, {400, 0}, {0, 400}}, {{1, 2}, {2, 3}, {3, 4}, {4, 1}}, 2},
    {"a dumbbell",
     {{0, 0},
      {200, 0},
      {200, 98},
      {400, 98},
      {400, 0},
      {600, 0},
      {600, 200},
      {400, 200},
      {400, 102},
      {200, 102},
      {200, 200},
      {0, 200}},
     {{1, 2},
      {2, 3},
      {3, 4},
      {4, 5},
      {5, 6},
      {6, 7},
      {7, 8},
      {8, 9},
      {9, 10},
      {10, 11},
      {11, 12},
      {12, 1}},
     1},
    {"three roads through a point",
     {{-200, 0}, {200, 0}, {-100, -170}, {100, 170}, {100, -170}, {-100, 170}},
     {{1, 2}, {3, 4}, {5, 6}, {1, 3}, {2, 4}},
     2},
    {"repeats and overlaps",
     {{0, 0}, {300, 0}, {100, 0}, {0, 300}, {0, 300}},
     {{1, 2}, {2, 1}, {1, 3}, {2, 4}, {5, 1}, {4, 5}},
     1},
    {"an end on a road",
     {{0, 0}, {600, 0}, {300, 500}, {150, 250}},
     {{1, 2}, {2, 3}, {3, 1}, {4, 2}},
     2},
};

v1::City Place(const Shape& shape, Vec2 turn, Vec2 shift) {
  v1::City city;
  for (const Vec2 p : shape.nodes) {
    v1::Node& node = *city.add_nodes();
    node.set_id(city.nodes_size());
    SetPosition(Rotate(p, turn) + shift, node);
  }
  for (const auto& [a, b] : shape.roads) {
    v1::Road& road = *city.add_roads();
    road.set_node_a(a);
    road.set_node_b(b);
  }
  return city;
}

TEST(LoadingTest, AwkwardShapesAreSoundTurnedFarAwayAndOnHills) {
  for (const Shape& shape : kAwkwardShapes) {
    for (int i = 0; i < 12; ++i) {
      SCOPED_TRACE(testing::Message() << shape.name << " " << i);
      v1::City city = Place(shape, Direction(0.7 * i), i % 2 == 0 ? Vec2{} : Vec2{5e6, -5e6});
      const bool hilly = i % 3 == 2;
      if (hilly) city.mutable_terrain()->mutable_hills()->set_height(300);
      const CityModel model = Load(ToJson(city));
      EXPECT_TRUE(hilly ? !model.cells().empty() : model.cells().size() == shape.cells)
          << model.cells().size();
      EXPECT_EQ(Fingerprint(Load(ToJson(model.ToProto()))), Fingerprint(model));
    }
  }
}

TEST(LoadingTest, UntanglesScribbles) {
  for (int seed = 0; seed < 20; ++seed) {
    // On a coarse lattice, so that roads overlap and cross in the same points.
    const auto point = [&](int i) {
      return Vec2{50.0 * Key(seed).With(i).Below(5), 50.0 * Key(seed).With(-i).Below(5)};
    };
    Shape shape;
    for (int i = 1; i <= 16; ++i) shape.nodes.push_back(point(i));
    for (int i = 1; i < 16; ++i) shape.roads.emplace_back(i, i + 1);
    v1::City city = Place(shape, Direction(seed % 2), {});
    for (int i = 0; i < 6; ++i)
      SetPosition(point(100 + i), *city.mutable_roads(i % 2)->mutable_course()->add_points());
    EXPECT_GT(Load(ToJson(city)).cells().size(), 3) << seed;
  }
}

TEST(LoadingTest, AnchorsLieDeepAndFollowTheBoundary) {
  const Shape horseshoe = {
      "",
      {{0, 0}, {900, 0}, {900, 300}, {800, 300}, {800, 100}, {100, 100}, {100, 300}, {0, 300}},
      {{1, 2}, {2, 3}, {3, 4}, {4, 5}, {5, 6}, {6, 7}, {7, 8}, {8, 1}}};
  const CityModel model = Load(ToJson(Place(horseshoe, Direction(Radians(70)), {})));
  const PlottedCell& cell = *model.cells()[0];
  EXPECT_NEAR(Degrees(Angle(cell.anchor_direction)), 70, 0.1);
  for (const Vec2 p : cell.polygon[0]) EXPECT_GT(Distance(p, cell.anchor), 40);
}

TEST(LoadingTest, ARecordFindsItsCellAfterNodesAreMovedByHand) {
  v1::City city = Apply(Square(), R"({"setCellParams": {"id": 1, "params": {"preset": "park"}}})")
                      .model.ToProto();
  for (v1::Node& node : *city.mutable_nodes()) node.set_x(node.x() + 1000);
  EXPECT_EQ(Load(ToJson(city)).FindCell(CellId{1})->params->preset(), "park");
}

TEST(ExcerptTest, HasTheRoadsAndNodesRoundItsCells) {
  EXPECT_EQ(ToJson(Square().Excerpt(Around({200, 200}, 1))), ToJson(Square().ToProto()));
  EXPECT_EQ(Square().Excerpt(Around({900, 200}, 1)).nodes_size(), 0);
}

TEST(LoadingTest, RefusesBadDocuments) {
  EXPECT_THAT(TryLoad(R"({"formatVersion": 2})"), Fails(kInvalid, "format 2"));
  EXPECT_THAT(TryLoad(R"({"nodes": [{"id": 1}, {"id": 1, "x": 9}]})"),
              Fails(kInvalid, "nodes[1].id: 1 is used twice"));
  EXPECT_THAT(TryLoad(R"({"nodes": [{"x": 9}]})"), Fails(kInvalid, "nodes[0].id"));
  EXPECT_THAT(TryLoad(R"({"nodes": [{"id": 1}], "roads": [{"nodeA": 1, "nodeB": 2}]})"),
              Fails(kInvalid, "roads[0].nodeB: there is no node 2"));
  EXPECT_THAT(TryLoad(R"({"nodes": [{"id": 1}], "roads": [{"nodeA": 1, "nodeB": 1}]})"),
              Fails(kInvalid, "a loop needs two nodes"));
  const Shape vast = {"", {{0, 0}, {40000, 0}, {20000, 30000}}, {{1, 2}, {2, 3}, {3, 1}}};
  EXPECT_THAT(TryLoad(ToJson(Place(vast, {1, 0}, {}))),
              Fails(absl::StatusCode::kResourceExhausted, "max-cell-lots"));
}

}  // namespace
}  // namespace citygen
