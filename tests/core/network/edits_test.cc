#include "absl/strings/str_format.h"
#include "core/document/json.h"
#include "core/network/centre_line.h"
#include "tests/core/network/fixture.h"
#include "tests/support/box_models.h"

namespace citygen {
namespace {

using absl::StatusCode;
using testing::ElementsAre;

constexpr char kDivide[] =
    R"({"addRoad": {"pointA": {"x": 100, "y": -3}, "pointB": {"x": 100, "y": 404}}})";

std::string PresetAt(const CityModel& model, Vec2 p) { return model.CellAt(p)->params->preset(); }

TEST(EditsTest, ANodeSnapsToANodeAndOntoARoad) {
  const auto outcome = Apply(
      Square(),
      R"({"addNode": {"x": 395, "y": 4}}, {"addNode": {"x": 200, "y": 9}}, {"addNode": {"x": 99, "y": 9, "snapDistance": 0}})");
  EXPECT_THAT(outcome.results[0].node_ids(), ElementsAre(2));
  EXPECT_EQ(outcome.results[0].snaps(0).kind(), v1::SNAP_KIND_NODE);
  EXPECT_EQ(outcome.results[0].edit().add_node().x(), 400);
  EXPECT_EQ(outcome.results[1].snaps(0).road_id(), 1);
  EXPECT_EQ(outcome.results[1].edit().add_node().y(), 0);
  EXPECT_THAT(outcome.results[1].new_road_ids(), ElementsAre(5));
  EXPECT_EQ(outcome.results[2].snaps_size(), 0);
  EXPECT_EQ(outcome.model.node_count(), 6);
}

TEST(EditsTest, ARoadGetsAJunctionAtEachCrossingAndPassesThroughNearNodes) {
  const auto across = Apply(
      Square(), R"({"addRoad": {"pointA": {"x": -99, "y": 150}, "pointB": {"x": 499, "y": 150}}})");
  EXPECT_EQ(across.model.roads().size(), 9);
  EXPECT_THAT(across.results[0].new_cell_ids(), ElementsAre(2));
  const auto diagonal = Apply(
      Square(), R"({"addRoad": {"pointA": {"x": -95, "y": -99}, "pointB": {"x": 505, "y": 499}}})");
  EXPECT_EQ(diagonal.model.node_count(), 6);
  EXPECT_EQ(diagonal.model.cells().size(), 2);
}

TEST(EditsTest, ARoadAlongAnotherAddsOnlyWhatIsNew) {
  const auto outcome =
      Apply(Square(), R"({"addRoad": {"pointA": {"x": 200}, "pointB": {"x": 600}}})");
  EXPECT_EQ(outcome.model.roads().size(), 6);
  EXPECT_EQ(outcome.model.cells().size(), 1);
}

TEST(EditsTest, TheCorrectedEditDoesTheSameAndThePreviewIsWhatIsBuilt) {
  const CityModel hilly =
      Apply(Square(), R"({"setTerrain": {"terrain": {"hills": {"height": 150}}}})").model;
  const auto preview =
      TryApply(hilly,
               R"({"addRoad": {"pointA": {"x": 4, "y": 5}, "pointB": {"x": 500, "y": 300}}})",
               {.previews = true})
          .value();
  const CityModel built = Apply(hilly, ToJson(preview.results[0].edit())).model;
  EXPECT_EQ(Fingerprint(built), Fingerprint(preview.model));
  ASSERT_EQ(preview.results[0].previews_size(), 4);
  for (const v1::RoadPreview& road : preview.results[0].previews()) {
    EXPECT_EQ(road.points(1).x(), built.FindRoad(RoadId{road.road_id()})->points[1].x);
  }
}

TEST(EditsTest, AJunctionLeavesTheRoadWhereItWas) {
  const CityModel hilly =
      Apply(Square(),
            R"({"setTerrain": {"terrain": {"hills": {"height": 200, "wavelength": 600}}}})")
          .model;
  const Polyline& whole = hilly.FindRoad(RoadId{1})->points;
  const CityModel split = Apply(hilly, absl::StrFormat(R"({"addNode": {"x": %f, "y": %f}})",
                                                       whole[9].x, whole[9].y + 2))
                              .model;
  Polyline halves = split.FindRoad(RoadId{1})->points;
  for (const Vec2 p : split.FindRoad(RoadId{5})->points) halves.push_back(p);
  EXPECT_GT(Separation(whole, Polyline{whole.front(), whole.back()}), 3);
  EXPECT_LT(Separation(whole, halves), 0.06);
  EXPECT_TRUE(split.ToProto().roads(0).course().held());
  EXPECT_FALSE(Apply(split, R"({"setRoadParams": {"id": 1, "params": {"strategy": "lowest"}}})")
                   .model.ToProto()
                   .roads(0)
                   .has_course());
}

TEST(EditsTest, WhatDescribesAFileNeedsOneAndGoesWithIt) {
  const std::string crop = R"("crop": {"minX": -500, "minY": -500, "maxX": 500, "maxY": 500})";
  EXPECT_THAT(TryApply(Square(), R"({"setTerrain": {"terrain": {"hills": {}, )" + crop + "}}}"),
              Fails(StatusCode::kInvalidArgument, "terrain.crop"));
  EXPECT_THAT(TryApply(Square(), R"({"setTerrain": {"terrain": {"water": {"maskSize": 900}}}})"),
              Fails(StatusCode::kInvalidArgument, "terrain.water.maskSize"));

  BoxAssets assets;
  assets.files["a.asc"] = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 900\n0 0\n0 9\n";
  v1::City city;
  ASSERT_TRUE(ParseJson(R"({"terrain": {"heightMap": {"file": {"path": "a.asc"}},
      "water": {"mask": {"path": "a.asc"}, "maskSize": 900}, )" +
                            crop + "}}",
                        city)
                  .ok());
  v1::Edit edit;
  ASSERT_TRUE(ParseJson(R"({"setTerrain": {"terrain": {"hills": {}},
      "updateMask": "hills,water.mask"}})",
                        edit)
                  .ok());
  const CityModel before = CityModel::Load(city, assets).value();
  const EditOutcome after = before.Apply({&edit, 1}, assets).value();
  EXPECT_EQ(ToJson(after.model.settings().terrain()), ToJson(edit.set_terrain().terrain()));
  EXPECT_EQ(Records(after.model.Revert(after.change, assets).value().model), Records(before));
}

TEST(EditsTest, AMoveJoinsOnlyWhenAskedTo) {
  const CityModel spur =
      Apply(Square(), R"({"addRoad": {"nodeA": 1, "pointB": {"x": 200, "y": 200}}})").model;
  EXPECT_THAT(TryApply(spur, R"({"moveNode": {"id": 5, "x": 400, "y": 400}})"),
              Fails(StatusCode::kFailedPrecondition, "node 5 would lie on node 3"));
  EXPECT_THAT(TryApply(spur, R"({"moveNode": {"id": 5, "x": 500, "y": 200}})"),
              Fails(StatusCode::kFailedPrecondition,
                    "edits[0].moveNode: road 5 would cross road 2 at (400.0, 160.0)"));
  const auto merged =
      Apply(spur, R"({"moveNode": {"id": 5, "x": 395, "y": 395, "snapDistance": 10}})");
  EXPECT_THAT(merged.results[0].node_ids(), ElementsAre(3));
  EXPECT_EQ(merged.model.cells().size(), 2);
  EXPECT_EQ(Apply(spur, R"({"moveNode": {"id": 5, "x": 405, "y": 200, "snapDistance": 10}})")
                .model.cells()
                .size(),
            2);
}

TEST(EditsTest, ABatchCanNameItsOwnNodes) {
  const auto outcome = Apply(
      Square(),
      R"({"addNode": {"id": 50, "x": 2}}, {"addNode": {"id": 51, "x": -200}}, {"addRoad": {"nodeA": 50, "nodeB": 51}})");
  EXPECT_THAT(outcome.results[2].node_ids(), ElementsAre(1, 51));
}

TEST(EditsTest, ErrorsNameTheEditAndTheField) {
  const auto error = [](const std::string& edits) { return TryApply(Square(), edits); };
  EXPECT_THAT(error(R"({"deleteNode": {"id": 2}}, {"labelNode": {"id": 2}})"),
              Fails(StatusCode::kNotFound,
                    "edits[1].labelNode.id: there is no node 2 any more: it has been deleted"));
  EXPECT_THAT(error(R"({"setCellParams": {"id": 9}})"),
              Fails(StatusCode::kNotFound, "there is no cell 9;"));
  EXPECT_THAT(error("{}"), Fails(StatusCode::kInvalidArgument, "edits[0]: the edit is empty"));
  EXPECT_THAT(error(R"({"addRoad": {"nodeA": 2, "nodeB": 1}})"),
              Fails(StatusCode::kFailedPrecondition, "road 1 joins"));
  EXPECT_THAT(error(R"({"moveNode": {"id": 3, "x": 1e7}})"),
              Fails(StatusCode::kInvalidArgument, "0.5 to 50000 m"));
  EXPECT_THAT(
      error(
          R"({"moveNode": {"id": 3, "x": 30000, "y": 30000}}, {"moveNode": {"id": 2, "x": 30000}})"),
      Fails(StatusCode::kResourceExhausted, "max-cell-lots"));
  EXPECT_THAT(
      error(R"({"setCellParams": {"id": 1, "params": {"buildings": {"facades": ["ston"]}}}})"),
      Fails(StatusCode::kInvalidArgument, "did you mean \"stone\""));
  EXPECT_THAT(
      error(R"({"setCellDefaults": {"params": {"buildings": {"heightDistribution": "table"}}}})"),
      Fails(StatusCode::kInvalidArgument, "heightTable"));
  EXPECT_THAT(TryApply(Square(), kDivide, {.limits = {.max_nodes = 5}}),
              Fails(StatusCode::kResourceExhausted, "max-nodes"));
}

TEST(CellsTest, BothHalvesInheritAndTheLargerWinsAMerge) {
  const CityModel split =
      Apply(Square(),
            std::string(R"({"setCellParams": {"id": 1, "params": {"preset": "park"}}},)") + kDivide)
          .model;
  EXPECT_EQ(PresetAt(split, {50, 200}), "park");
  EXPECT_EQ(split.CellAt({200, 200})->id, CellId{1});
  EXPECT_EQ(split.FindCell(CellId{1})->anchor, Square().cells()[0]->anchor);
  const CityModel swapped =
      Apply(split, R"({"setCellParams": {"id": 2, "params": {"preset": "suburbia"}}},
      {"moveNode": {"id": 5, "x": 350}}, {"moveNode": {"id": 6, "x": 350, "y": 400}})")
          .model;
  EXPECT_EQ(PresetAt(swapped, {380, 200}), "park");
  const CityModel merged = Apply(swapped, R"({"deleteRoad": {"id": 7}})").model;
  ASSERT_EQ(merged.cells().size(), 1);
  EXPECT_EQ(merged.cells()[0]->id, CellId{2});
  EXPECT_EQ(PresetAt(merged, {380, 200}), "suburbia");
}

TEST(CellsTest, IdsAreNotReusedAfterSaving) {
  const CityModel opened =
      Load(ToJson(Apply(Square(), R"({"deleteRoad": {"id": 4}})").model.ToProto()));
  const auto closed = Apply(opened, R"({"addRoad": {"nodeA": 4, "nodeB": 1}})");
  EXPECT_THAT(closed.results[0].new_road_ids(), ElementsAre(5));
  EXPECT_THAT(closed.results[0].new_cell_ids(), ElementsAre(2));
}

TEST(CellsTest, HoldDeadEndsAndIslands) {
  const CityModel model =
      Apply(Square(), R"({"addRoad": {"nodeA": 1, "pointB": {"x": 80, "y": 60}}},
      {"addChain": {"closed": true, "points": [{"x": 150, "y": 150}, {"x": 350, "y": 150}, {"x": 150, "y": 350}]}})")
          .model;
  const auto outer = model.FindCell(CellId{1});
  ASSERT_EQ(outer->face.walks.size(), 2);
  EXPECT_EQ(outer->face.walks[0].size(), 6);
  EXPECT_NEAR(Area(outer->polygon), 400 * 400 - 200 * 200 / 2.0, 1);
  EXPECT_EQ(model.CellAt({200, 200})->id, CellId{2});
  const auto joined =
      Apply(model, R"({"addRoad": {"nodeA": 5, "nodeB": 6}})").model.FindCell(CellId{1});
  EXPECT_EQ(joined->face.walks.size(), 1);
  EXPECT_EQ(joined->polygon.size(), 2);
}

TEST(CellsTest, KeepTheirIdWhenTurnedInsideOut) {
  const CityModel triangle =
      Apply(Square(), R"({"deleteNode": {"id": 4}}, {"addRoad": {"nodeA": 1, "nodeB": 3}})").model;
  EXPECT_EQ(Apply(triangle, R"({"moveNode": {"id": 3, "x": 200, "y": -300}})").model.cells()[0]->id,
            triangle.cells()[0]->id);
}

TEST(CellsTest, AMoveSharesAllThatItDoesNotTouch) {
  const CityModel before = CityModel::Load(RandomCity(Key(3), 3000), NoAssets()).value();
  const v1::Node& node = *before.FindNode(NodeId{60});
  const auto after = Apply(before, absl::StrFormat(R"({"moveNode": {"id": 60, "x": %f, "y": %f}})",
                                                   node.x() + 10, node.y()));
  const auto moves = [](const PlottedRoad& road) {
    return road.node_a == NodeId{60} || road.node_b == NodeId{60};
  };
  for (const auto& road : before.roads())
    EXPECT_EQ(road != after.model.FindRoad(road->id), moves(*road));
  for (const auto& cell : before.cells()) {
    const bool adjoins = std::ranges::any_of(
        cell->face.walks[0], [&](const RoadSide& side) { return moves(*side.road); });
    EXPECT_EQ(cell != after.model.FindCell(cell->id), adjoins);
  }
  EXPECT_EQ(&before.outside(), &after.model.outside());
  EXPECT_EQ(after.change.cells_size(), 0);
}

}  // namespace
}  // namespace citygen
