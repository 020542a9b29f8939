// The land outside costs what is near a road, and what an edit touches.

#include <gmock/gmock.h>

#include "absl/strings/str_format.h"
#include "core/city/edit_outcome.h"
#include "core/document/asset_refs.h"
#include "core/document/json.h"
#include "core/paging/pager.h"
#include "tests/core/generator/samples.h"
#include "tests/core/generator/soundness.h"

namespace citygen {
namespace {

std::string RoadAt(double x, double y) {
  return absl::StrFormat(
      R"({"addRoad": {"pointA": {"x": %f, "y": %f}, "pointB": {"x": %f, "y": %f}}})", x, y, x + 100,
      y);
}

absl::StatusOr<EditOutcome> TryEdit(const CityModel& model, const std::string& json,
                                    const CityLimits& limits = {}) {
  v1::Edit edit;
  EXPECT_TRUE(ParseJson(json, edit).ok());
  return model.Apply({&edit, 1}, NoAssets(), {limits});
}

uint64_t LandRuns(const BuildMetrics& metrics) {
  return metrics.stage_runs[static_cast<size_t>(Stage::kTerrain)];
}

TEST(Countryside, AStrayRoadHasOnlyTheLandRoundIt) {
  const CityModel model = Edited(WateryCity(0), RoadAt(500'000, 4'600'000));
  size_t far = 0;
  const auto build = Built(model);
  for (const ChunkPtr& chunk : build->Chunks()) {
    const Vec2 at = {chunk->info().origin().x(), chunk->info().origin().y()};
    far += Length(at) > 7000;
    ASSERT_LT(std::min(Length(at), Distance(at, {500'000, 4'600'000})), 7000);
  }
  EXPECT_GT(far, 100);
  EXPECT_THAT(build->metrics().fallbacks, testing::IsEmpty());
}

TEST(Countryside, OnlyTheTilesThatAreAskedForAreMade) {
  const ThreadPool pool(1);
  PageCache cache(size_t{1} << 30);
  const auto pages = Pager(pool, cache).Open(ReferenceCity());
  const PageRef corner = pages->AllPages().front();
  BuildMetrics metrics;
  EXPECT_THAT(pages->Make({&corner, 1}, metrics).at(0).chunks, testing::Not(testing::IsEmpty()));
  EXPECT_EQ(LandRuns(metrics), 2);  // Its ground and its trees.
}

TEST(Countryside, AMoveOnTheRimChangesOnlyTheTilesAlongItsRoads) {
  const ThreadPool pool;
  Generator generator(pool);
  const auto before = generator.Build(ReferenceCity());
  for (const uint64_t node : {1, 5, 37, 77}) {
    const auto after = generator.Build(Moved(before->model(), node));
    const v1::Node& moved = *after->model().FindNode(NodeId{node});
    size_t bytes = 0;
    ChunkDiff diff = after->DiffFrom(*before);
    diff.changed.insert(diff.changed.end(), diff.added.begin(), diff.added.end());
    for (const ChunkPtr& chunk : diff.changed) {
      bytes += chunk->Encoded(v1::ENCODING_COMPACT).size();
      const Vec2 at = {chunk->info().origin().x(), chunk->info().origin().y()};
      EXPECT_LT(Distance(at, {moved.x(), moved.y()}), 1100) << node << " " << chunk->info().id();
    }
    EXPECT_LT(bytes, 200e3) << node;
    EXPECT_LT(LandRuns(after->metrics()), 30) << node;
    generator.Build(before->model());
  }
}

TEST(Capacity, RoadsMayNotLieSoFarApartThatTheirLandIsEndless) {
  CityModel model;
  for (int i = 0; i < 200; ++i) {
    const auto outcome = TryEdit(model, RoadAt(20'000.0 * i, 20'000.0 * i));
    if (outcome.ok()) {
      model = outcome->model;
      continue;
    }
    EXPECT_GT(i, 50);
    EXPECT_EQ(outcome.status().code(), absl::StatusCode::kResourceExhausted);
    EXPECT_THAT(outcome.status().ToString(), testing::HasSubstr("square km"));
    // What is over a limit can still be edited in place.
    EXPECT_TRUE(TryEdit(model, R"({"deleteRoad": {"id": 3}})", {.max_buildings = 1}).ok());
    return;
  }
  ADD_FAILURE() << "no road was refused";
}

TEST(Capacity, DenseStreetsCountHoweverLittleIsBuiltOnThem) {
  const CityModel park = ModelOf(R"({"cellDefaults": {"preset": "park"},
      "nodes": [{"id": 1}, {"id": 2, "x": 3000}, {"id": 3, "x": 3000, "y": 3000}, {"id": 4, "y": 3000}],
      "roads": [{"nodeA": 1, "nodeB": 2}, {"nodeA": 2, "nodeB": 3}, {"nodeA": 3, "nodeB": 4},
                {"nodeA": 4, "nodeB": 1}]})");
  const std::string dense = R"({"setCellParams": {"id": 1, "params": {"streets": {
      "pattern": "STREET_PATTERN_VORONOI", "segmentSize": 20, "snapSize": 5, "aspect": 0.25}}}})";
  EXPECT_THAT(TryEdit(park, dense).status().ToString(), testing::HasSubstr("streets.segmentSize"));
  EXPECT_TRUE(TryEdit(park, dense, {.max_cell_lots = 1'000'000}).ok());
  EXPECT_THAT(TryEdit(park, dense, {.max_buildings = 800'000, .max_cell_lots = 1'000'000})
                  .status()
                  .ToString(),
              testing::HasSubstr("max-buildings"));
}

}  // namespace
}  // namespace citygen
