#include "absl/strings/str_cat.h"
#include "core/document/change.h"
#include "core/document/json.h"
#include "core/network/centre_line.h"
#include "tests/core/network/fixture.h"

namespace citygen {
namespace {

constexpr auto kInTheWay = absl::StatusCode::kFailedPrecondition;

void ExpectReplaysAndLoads(const CityModel& before, const EditOutcome& outcome) {
  ExpectSound(outcome.model);
  const std::string document = ToJson(outcome.model.ToProto());
  for (const auto& same : {before.Replay(outcome.change, NoAssets()), TryLoad(document)}) {
    ASSERT_TRUE(same.ok()) << same.status();
    ASSERT_EQ(ToJson(same->ToProto()), document);
    ASSERT_EQ(Fingerprint(*same), Fingerprint(outcome.model));
  }
}

TEST(HistoryTest, EveryEditReplaysLoadsAndRevertsExactly) {
  int applied = 0;
  for (int seed = 0; seed < SeedCount(); ++seed) {
    CityModel model = CityModel::Load(RandomCity(Key(seed)), NoAssets()).value();
    for (int step = 0; step < 40 && !HasFailure(); ++step) {
      const v1::Edit edit = RandomEdit(Key(seed).With(step), model);
      SCOPED_TRACE(testing::Message() << seed << "/" << step << " " << edit.ShortDebugString());
      const auto outcome = model.Apply({&edit, 1}, NoAssets());
      if (!outcome.ok()) {
        EXPECT_THAT(outcome.status().ToString(), testing::ContainsRegex("would|already|both ends"));
        EXPECT_THAT(outcome.status().ToString(), testing::Not(testing::HasSubstr("tangled")));
        continue;
      }
      ++applied;
      ExpectReplaysAndLoads(model, *outcome);
      const auto undone = outcome->model.Revert(outcome->change, NoAssets());
      ASSERT_TRUE(undone.ok()) << undone.status();
      EXPECT_EQ(Records(undone->model), Records(model));
      EXPECT_EQ(Fingerprint(undone->model), Fingerprint(model));
      EXPECT_EQ(Fingerprint(Revert(undone->model, undone->change).model),
                Fingerprint(outcome->model));
      model = outcome->model;
    }
  }
  EXPECT_GT(applied, 30 * SeedCount());
}

TEST(HistoryTest, RevertingOutOfOrderIsSoundOrRefused) {
  int reverted = 0;
  for (int seed = 0; seed < SeedCount(); ++seed) {
    CityModel model = CityModel::Load(RandomCity(Key(seed), 600), NoAssets()).value();
    std::vector<v1::CityChange> changes;
    for (int step = 0; step < 60 && !HasFailure(); ++step) {
      SCOPED_TRACE(testing::Message() << seed << "/" << step);
      const Key key = Key(seed).With("mixed").With(step);
      const bool revert = step % 2 == 1 && !changes.empty();
      const std::vector edits = {RandomEdit(key, model), RandomEdit(key.With(1), model)};
      const auto outcome =
          revert ? model.Revert(
                       changes[changes.size() - 1 - key.Below(std::min<size_t>(6, changes.size()))],
                       NoAssets())
                 : model.Apply(std::span(edits).first(1 + key.Below(2)), NoAssets());
      if (!outcome.ok()) {
        EXPECT_TRUE(!revert || outcome.status().code() == kInTheWay) << outcome.status();
        continue;
      }
      reverted += revert;
      ExpectReplaysAndLoads(model, *outcome);
      changes.push_back(outcome->change);
      model = outcome->model;
    }
  }
  EXPECT_GT(reverted, 12 * SeedCount());
}

TEST(HistoryTest, RevertLeavesOtherFieldsAlone) {
  const auto ours = Apply(
      Square(),
      R"({"setCellParams": {"id": 1, "params": {"lots": {"width": 20}}}}, {"moveNode": {"id": 3, "x": 450, "y": 420}})");
  const std::string theirs =
      R"({"setCellParams": {"id": 1, "params": {"lots": {"depth": 30}}}}, {"labelNode": {"id": 3, "label": "Quay"}})";
  EXPECT_EQ(Records(Revert(Apply(ours.model, theirs).model, ours.change).model),
            Records(Apply(Square(), theirs).model));
}

TEST(HistoryTest, RevertSaysWhatIsInTheWay) {
  const auto refusal = [](const std::string& ours, const std::string& theirs) {
    const auto first = Apply(Square(), ours);
    return Apply(first.model, theirs).model.Revert(first.change, NoAssets());
  };
  const std::string move = R"({"moveNode": {"id": 3, "x": 450, "y": 420}})";
  EXPECT_THAT(refusal(move, R"({"moveNode": {"id": 3, "x": 460, "y": 420}})"),
              Fails(kInTheWay, "node 3 has since been changed"));
  EXPECT_THAT(refusal(move, R"({"deleteNode": {"id": 3}})"),
              Fails(kInTheWay, "node 3 has since been deleted"));
  EXPECT_THAT(
      refusal(R"({"addNode": {"x": 200, "y": 200}})", R"({"addRoad": {"nodeA": 1, "nodeB": 5}})"),
      Fails(kInTheWay, "road 5 has since been joined to node 5"));
  EXPECT_THAT(
      refusal(R"({"deleteRoad": {"id": 1}})",
              R"({"addRoad": {"pointA": {"x": 200, "y": -99}, "pointB": {"x": 200, "y": 99}}})"),
      Fails(kInTheWay, "road 1 would cross road 5"));
}

TEST(HistoryTest, ADragIsOneStepWithoutWhatOthersDidMeanwhile) {
  const auto first = Apply(Square(), R"({"moveNode": {"id": 3, "x": 410, "y": 400}})");
  const std::string label = R"({"labelNode": {"id": 3, "label": "Quay"}})";
  const auto second =
      Apply(Apply(first.model, label).model, R"({"moveNode": {"id": 3, "x": 420, "y": 430}})");
  ChangeSum sum;
  sum.Add(first.change);
  EXPECT_FALSE(sum.IsContinuedBy(second.change));
  const auto undone = second.model.Revert(std::array{first.change, second.change}, NoAssets());
  EXPECT_EQ(Records(undone.value().model), Records(Apply(Square(), label).model));
  ExpectReplaysAndLoads(second.model, *undone);
}

TEST(HistoryTest, ASumOfChangesRevertsAsTheyDoOneByOne) {
  for (int seed = 0; seed < SeedCount(); ++seed) {
    const CityModel start = CityModel::Load(RandomCity(Key(seed)), NoAssets()).value();
    CityModel model = start;
    ChangeSum sum;
    for (int step = 0; step < 6; ++step) {
      const v1::Edit edit = RandomEdit(Key(seed).With(step), model);
      const auto outcome = model.Apply({&edit, 1}, NoAssets());
      if (!outcome.ok()) continue;
      EXPECT_TRUE(sum.IsContinuedBy(outcome->change)) << seed;
      sum.Add(outcome->change);
      model = outcome->model;
    }
    EXPECT_EQ(Records(Revert(model, sum.Total()).model), Records(start)) << seed;
  }
}

TEST(HistoryTest, ADraggedRoadDoesNotJumpAtWater) {
  const auto fresh = [](int seed, double y) {
    return Load(absl::StrCat(R"({"seed": )", seed,
                             R"(, "terrain": {"hills": {"wavelength": 500}, "water": {"level": 22}},
        "roads": [{"nodeA": 1, "nodeB": 2}], "nodes": [{"id": 1}, {"id": 2, "x": 700, "y": )",
                             y, "}]}"));
  };
  const auto shift = [](const CityModel& a, const CityModel& b) {
    return Separation(a.roads()[0]->points, b.roads()[0]->points);
  };
  double fresh_jump = 0;
  for (int seed = 0; seed < 8; ++seed) {
    CityModel model = fresh(seed, -400);
    for (int y = -390; y <= 400; y += 10) {
      const CityModel moved =
          Apply(model, absl::StrCat(R"({"moveNode": {"id": 2, "x": 700, "y": )", y, "}}")).model;
      EXPECT_LT(shift(model, moved), 41) << seed << "/" << y;
      fresh_jump = std::max(fresh_jump, shift(fresh(seed, y - 10), fresh(seed, y)));
      model = moved;
    }
  }
  EXPECT_GT(fresh_jump, 60);
}

TEST(HistoryTest, ReplayRefusesADamagedChange) {
  for (
      const char* text :
      {R"({"nodes": [{"id": 5, "after": {"id": 5, "x": 1e300}}], "lastIds": {"node": 5, "road": 4, "cell": 1}})",
       R"({"nodes": [{"id": 5, "after": {"id": 5, "x": 90, "y": 90}}]})",
       R"({"nodes": [{"after": {"x": 90, "y": 90}}]})",
       R"({"roads": [{"id": 1, "before": {"id": 1, "nodeA": 1, "nodeB": 2}},
                         {"id": 1, "before": {"id": 1, "nodeA": 1, "nodeB": 2}}]})",
       R"({"lastIds": {"node": 4, "road": 4}})",
       R"({"settings": {"before": {"formatVersion": 1}, "after": {"infiniteLayout": {}}}})",
       R"({"settings": {"before": {"seed": 1}, "after": {"seed": 2}}})"}) {
    v1::CityChange change;
    ASSERT_TRUE(ParseJson(text, change).ok()) << text;
    EXPECT_THAT(Square().Replay(change, NoAssets()), Fails(absl::StatusCode::kDataLoss, "change"))
        << text;
  }
}

TEST(HistoryTest, ReplayRefusesAChangeMadeElsewhere) {
  const auto moved = Apply(Square(), R"({"moveNode": {"id": 3, "x": 410, "y": 400}})");
  EXPECT_THAT(moved.model.Replay(moved.change, NoAssets()),
              Fails(absl::StatusCode::kDataLoss, "not made on"));
  const v1::CityChange back = Revert(moved.model, moved.change).change;
  EXPECT_EQ(Records(moved.model.Replay(back, NoAssets()).value()), Records(Square()));
}

}  // namespace
}  // namespace citygen
