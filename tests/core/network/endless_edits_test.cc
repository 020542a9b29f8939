#include <fstream>
#include <sstream>

#include "absl/strings/str_format.h"
#include "core/document/json.h"
#include "tests/core/network/fixture.h"

namespace citygen {
namespace {

using absl::StatusCode;
using absl::StrFormat;

const Box kHome = Around({}, 700);

std::string MoveFirstNode(const CityModel& model, double east) {
  const auto node = model.NodesIn(kHome).at(0);
  return StrFormat(R"({"moveNode": {"id": %d, "x": %f, "y": %f}})", node->id(), node->x() + east,
                   node->y());
}

void ExpectSameWhenReplayedOrLoaded(const CityModel& before, const EditOutcome& outcome,
                                    const Box& window) {
  const std::string document = ToJson(outcome.model.ToProto());
  for (const auto& same : {before.Replay(outcome.change, NoAssets()), TryLoad(document)}) {
    ASSERT_TRUE(same.ok()) << same.status();
    ASSERT_EQ(ToJson(same->ToProto()), document);
    ASSERT_TRUE(Fingerprint(*same, window) == Fingerprint(outcome.model, window));
    ASSERT_EQ(same->node_count(), outcome.model.node_count());
  }
}

TEST(EndlessEditsTest, EveryEditReplaysLoadsAndRevertsExactly) {
  int applied = 0;
  for (int seed = 0; seed < SeedCount(); ++seed) {
    const Box edited = Around(seed % 4 < 2 ? Vec2{} : Vec2{-1e7, 1e7}, 500);
    const Box window = edited.Grown(1200);
    CityModel model = Endless(seed);
    std::vector<v1::CityChange> changes;
    for (int step = 0; step < 16 && !HasFailure(); ++step) {
      const v1::Edit edit = RandomEdit(Key(seed).With(step), model, edited);
      SCOPED_TRACE(testing::Message() << seed << "/" << step << " " << edit.ShortDebugString());
      const auto outcome = model.Apply({&edit, 1}, NoAssets());
      if (!outcome.ok()) {
        EXPECT_THAT(outcome.status().ToString(),
                    testing::ContainsRegex("would|already|both ends|covers"));
        continue;
      }
      ++applied;
      ExpectSound(outcome->model, window);
      ExpectSameWhenReplayedOrLoaded(model, *outcome, window);
      const EditOutcome undone = Revert(outcome->model, outcome->change);
      EXPECT_EQ(Records(undone.model), Records(model));
      EXPECT_TRUE(Fingerprint(undone.model, window) == Fingerprint(model, window));
      EXPECT_EQ(Records(Revert(undone.model, undone.change).model), Records(outcome->model));
      changes.push_back(outcome->change);
      model = outcome->model;
    }
    for (; !changes.empty(); changes.pop_back()) model = Revert(model, changes.back()).model;
    EXPECT_EQ(Records(model), Records(Endless(seed)));
    EXPECT_EQ(model.node_count(), 0);
  }
  EXPECT_GT(applied, 11 * SeedCount());
}

TEST(EndlessEditsTest, RevertingOutOfOrderIsSoundOrRefused) {
  int reverted = 0;
  for (int seed = 0; seed < SeedCount(); ++seed) {
    CityModel model = Endless(seed);
    std::vector<v1::CityChange> changes;
    for (int step = 0; step < 15 && !HasFailure(); ++step) {
      SCOPED_TRACE(testing::Message() << seed << "/" << step);
      const Key key = Key(seed).With("mixed").With(step);
      const bool revert = step % 3 == 2 && !changes.empty();
      const std::vector edits = {RandomEdit(key, model, kHome),
                                 RandomEdit(key.With(1), model, kHome)};
      const auto outcome = revert ? model.Revert(changes[key.Below(changes.size())], NoAssets())
                                  : model.Apply(edits, NoAssets());
      if (!outcome.ok()) {
        EXPECT_TRUE(!revert || absl::IsFailedPrecondition(outcome.status())) << outcome.status();
        continue;
      }
      reverted += revert;
      ExpectSound(outcome->model, kHome.Grown(1000));
      ExpectSameWhenReplayedOrLoaded(model, *outcome, kHome.Grown(1000));
      changes.push_back(outcome->change);
      model = outcome->model;
    }
  }
  EXPECT_GT(reverted, 2 * SeedCount());
}

TEST(EndlessEditsTest, StoresOnlyTheEditsAndSharesTheRest) {
  const CityModel model = Endless(0, "");
  const CityModel moved = TryApply(model, MoveFirstNode(model, 10)).value().model;
  const v1::City city = moved.ToProto();
  EXPECT_EQ(city.nodes_size(), 1);
  EXPECT_EQ(city.roads_size() + city.cells_size(), 0);
  EXPECT_LT(city.ByteSizeLong(), 50);
  EXPECT_EQ(moved.CellAt({5000, 0}), model.CellAt({5000, 0}));
  EXPECT_TRUE(moved.cells().empty() && moved.roads().empty());

  const std::string erase = StrFormat(R"({"deleteNode": {"id": %d}})", city.nodes(0).id());
  const CityModel erased = TryApply(moved, erase).value().model;
  EXPECT_THAT(erased.ToProto().deleted_ids().nodes(), testing::ElementsAre(city.nodes(0).id()));
  EXPECT_THAT(TryApply(erased, erase), Fails(StatusCode::kNotFound, "has been deleted"));
  EXPECT_THAT(
      TryApply(erased, R"({"addNode": {"x": 9000, "snapDistance": 0}})")->results[0].node_ids(),
      testing::ElementsAre(1));
}

TEST(EndlessEditsTest, DefaultsReachEditedAndGeneratedPartsAlike) {
  const CityModel model = Endless(0);
  const auto outcome = TryApply(model, MoveFirstNode(model, 10) + R"(,
      {"setRoadDefaults": {"params": {"width": 22}}}, {"setCellDefaults": {"params": {"lots": {"width": 33}}}})");
  ASSERT_TRUE(outcome.ok()) << outcome.status();
  const Box window = kHome.Grown(1000);
  for (const auto& road : outcome->model.RoadsNear(window)) EXPECT_EQ(road->width, 22);
  for (const auto& cell : outcome->model.CellsIn(window))
    EXPECT_EQ(cell->params->lots().width(), 33);
  ExpectSameWhenReplayedOrLoaded(model, *outcome, window);
  EXPECT_EQ(Records(Revert(outcome->model, outcome->change).model), Records(model));
}

TEST(EndlessEditsTest, IsRedrawnOnlyWhileItHasNoEdits) {
  const std::string reseed = R"({"setSeed": {"seed": 2}})";
  const EditOutcome redrawn = TryApply(Endless(0), reseed).value();
  EXPECT_EQ(Fingerprint(redrawn.model, kHome), Fingerprint(Endless(2), kHome));
  const std::string move = MoveFirstNode(redrawn.model, 10);
  const CityModel moved = TryApply(redrawn.model, move).value().model;
  for (const auto& refused :
       {TryApply(moved, R"({"setSeed": {"seed": 3}})"),
        TryApply(moved, R"({"setTerrain": {"terrain": {"water": {"level": 5}}}})"),
        TryApply(Endless(0), StrFormat("%s,%s", reseed, move)),
        moved.Revert(redrawn.change, NoAssets())}) {
    EXPECT_THAT(refused, Fails(StatusCode::kFailedPrecondition, "would redraw"));
  }
}

TEST(EndlessEditsTest, LimitsCountWhatIsStored) {
  const CityModel model = Endless(0);
  const CityLimits limits = {.max_nodes = 1, .max_buildings = 1};
  const CityModel moved = TryApply(model, MoveFirstNode(model, 10), {limits}).value().model;
  EXPECT_THAT(TryApply(moved, R"({"addNode": {"x": 9000}})", {limits}),
              Fails(StatusCode::kResourceExhausted, "max-nodes"));
  EXPECT_THAT(TryApply(model, MoveFirstNode(model, 1e7)),
              Fails(StatusCode::kInvalidArgument, "to 10000 m"));
  EXPECT_THAT(TryApply(model, R"({"setCellDefaults": {"params": {"lots": {"width": 5}}}})",
                       {{.max_cell_lots = 5000}}),
              Fails(StatusCode::kResourceExhausted, "max-cell-lots"));
  EXPECT_THAT(model.CheckWindow(Around({}, 25'001)).message(), testing::HasSubstr("over 50000 m"));
  EXPECT_TRUE(model.CheckWindow(Around({}, 25'000)).ok());
}

TEST(EndlessEditsTest, ABatchThatRangesTooWidelyIsRefused) {
  const auto lay = [](int roads) {
    std::string edits;
    for (int i = 0; i < roads; ++i) {
      edits += StrFormat(R"(%s{"addRoad": {"pointA": {"x": %d}, "pointB": {"x": %d, "y": 6000}}})",
                         i > 0 ? "," : "", 50'000 * i, 50'000 * i + 6000);
    }
    return TryApply(Endless(1, ""), edits);
  };
  EXPECT_EQ(lay(2).status(), absl::OkStatus());
  EXPECT_THAT(lay(200), Fails(StatusCode::kResourceExhausted, "more than 10000 roads"));
}

TEST(EndlessEditsTest, ManyLongRoadsAreRefusedBeforeTheyAreLaid) {
  v1::City city = Endless(0).ToProto();
  for (int i = 1; i <= 300; ++i) {
    v1::Road& road = *city.add_roads();
    road.set_node_a(2 * i - 1);
    road.set_node_b(2 * i);
    for (const int end : {0, 1}) {
      v1::Node& node = *city.add_nodes();
      node.set_id(city.nodes_size());
      node.set_x(2e4 * i + 9900 * end);
    }
  }
  EXPECT_THAT(CityModel::Load(city, NoAssets()),
              Fails(StatusCode::kResourceExhausted, "max-roads"));
}

// Stored edits name generated ids and lean on generated places, so these may never change.
TEST(EndlessEditsTest, ACityOfTheFirstFormatLoadsAsItWas) {
  const auto read = [](const std::string& name) {
    std::stringstream text;
    text << std::ifstream("tests/core/network/data/" + name).rdbuf();
    return text.str();
  };
  const CityModel model = TryLoad(read("endless.json")).value();
  EXPECT_EQ(ToJson(model.ToProto()), read("endless.json"));
  EXPECT_EQ(ToJson(model.Excerpt(Around({-1e7, 1e7}, 100))), read("endless_window.json"));
}

TEST(EndlessEditsTest, LoadingSaysWhatCannotBe) {
  const uint64_t node = Endless(0, "").NodesIn(kHome).at(0)->id();
  const std::pair<std::string, const char*> cases[] = {
      {R"("terrain": {"heightMap": {"file": {"path": "a.png"}}})", "needs endless land"},
      {R"("terrain": {"hills": {}, "water": {"level": 50}})", "lower its level"},
      {R"("terrain": {"hills": {}, "water": {"rivers": {}}})", "need a level"},
      {R"("nodes": [{"id": 100000000000001}])", "not an id that this seed"},
      {R"("nodes": [{"id": 1}, {"id": 1, "x": 9}])", "used twice"},
      {R"("deletedIds": {"roads": [7]})", "not an id that this seed"},
      {R"("roads": [{"nodeA": 1, "nodeB": 2}])", "there is no node 1"},
      {StrFormat(R"("deletedIds": {"nodes": [%d]})", node), "do not fit"},
      {R"("nodes": [{"id": 1}, {"id": 2, "x": 3000}], "roads": [{"nodeA": 1, "nodeB": 2}])",
       "would cross"}};
  for (const auto& [fields, words] : cases) {
    EXPECT_THAT(TryLoad(R"({"infiniteLayout": {}, )" + fields + "}"),
                Fails(StatusCode::kInvalidArgument, words));
  }
  EXPECT_THAT(TryLoad(R"({"deletedIds": {"roads": [7]}})"),
              Fails(StatusCode::kInvalidArgument, "only a city with"));
}

}  // namespace
}  // namespace citygen
