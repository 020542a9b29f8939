#include <gmock/gmock.h>

#include <map>

#include "core/base/append.h"
#include "core/buildings/model_library.h"
#include "core/city/edit_outcome.h"
#include "core/document/json.h"
#include "core/generator/generator.h"
#include "core/geometry/portable_math.h"

namespace citygen {
namespace {

using ::testing::HasSubstr;

// A path such as "8.obj" is a pyramid of that width, 6 deep and 5 high, whose tip is over its
// front.
class Pyramids final : public AssetSource {
 public:
  absl::StatusOr<std::shared_ptr<const std::string>> Read(const v1::AssetRef& ref) const override {
    const int width = std::stoi(ref.path());
    return std::make_shared<const std::string>(Text("v 0 0 6\nv ", width, " 0 6\nv ", width,
                                                    " 0 0\nv 0 0 0\nv 1 5 6\n",
                                                    "f 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5\n"));
  }
};

class PlacementTest : public ::testing::Test {
 protected:
  PlacementTest() {
    v1::City city;
    EXPECT_EQ(ParseJson(R"({"terrain": {"hills": {}},
      "models": [{"name": "a", "file": {"path": "8.obj"}}, {"name": "b", "file": {"path": "9.obj"}}],
      "cellDefaults": {"preset": "manhattan", "buildings": {"modelShare": 0.8,
                       "models": [{"name": "a", "weight": 3}, {"name": "b"}]}},
      "nodes": [{"id": 1}, {"id": 2, "x": 900}, {"id": 3, "x": 400, "y": 800}],
      "roads": [{"id": 1, "nodeA": 1, "nodeB": 2}, {"id": 2, "nodeA": 2, "nodeB": 3},
                {"id": 3, "nodeA": 3, "nodeB": 1}]})",
                        city),
              absl::OkStatus());
    build_ = generator_.Build(CityModel::Load(city, assets_).value());
  }

  // Each revision must equal a fresh build of its document.
  absl::Status Apply(const std::string& json) {
    v1::Edit edit;
    EXPECT_EQ(ParseJson(json, edit), absl::OkStatus());
    const auto outcome = build_->model().Apply({&edit, 1}, assets_);
    if (!outcome.ok()) return outcome.status();
    build_ = generator_.Build(outcome->model);
    const auto fresh = Generator(pool_).Build(*CityModel::Load(outcome->model.ToProto(), assets_));
    const ChunkDiff diff = build_->DiffFrom(*fresh);
    EXPECT_EQ(diff.added.size() + diff.changed.size() + diff.removed.size(), 0) << json;
    return absl::OkStatus();
  }

  std::map<std::string, double> Counts() const {
    std::map<std::string, double> counts;
    for (const Plan::Building& building : build_->CityPlan().buildings) ++counts[building.model];
    return counts;
  }

  size_t Instances(std::string_view prefix) const {
    size_t count = 0;
    for (const ChunkPtr& chunk : build_->Chunks()) {
      for (const InstanceSet& set : chunk->mesh().instance_sets) {
        if (set.prototype->name.starts_with(prefix)) count += set.instances.size();
      }
    }
    return count;
  }

  Pyramids assets_;
  ThreadPool pool_{1};
  Generator generator_{pool_};
  std::shared_ptr<const CityBuild> build_;
};

TEST(FitModelTest, IsAsLargeAsFitsAndAtTheFront) {
  const Convex room = {{0, 0}, {10.2, 0}, {10.2, 30}, {0, 30}};
  const Convex fitted = FitModel(room, {20, 8}, 0.1, 2);
  ASSERT_EQ(fitted.size(), 4);
  EXPECT_NEAR(Distance(fitted[0], {0.1, 0.1}), 0, 0.03);
  EXPECT_NEAR(Distance(fitted[2], {10.1, 4.1}), 0, 0.03);
  EXPECT_NEAR(Area(FitModel(room, {2, 3}, 0.1, 2)), 24, 0.01);
  EXPECT_TRUE(FitModel(room, {20, 8}, 0.6, 2).empty());
}

TEST_F(PlacementTest, SharesAndWeightsHold) {
  auto counts = Counts();
  const double all = counts[""] + counts["a"] + counts["b"];
  ASSERT_GT(all, 500);
  EXPECT_NEAR(counts[""] / all, 0.2, 0.05);
  EXPECT_NEAR(counts["a"] / all, 0.6, 0.05);
}

TEST_F(PlacementTest, EachStandsInItsLotWithItsFrontToAStreet) {
  const Plan plan = build_->CityPlan();
  const auto to_street = [&](Vec2 p) {
    double least = kInfinity;
    for (const Plan::Street& street : plan.streets) {
      for (size_t i = 1; i < street.points.size(); ++i) {
        least =
            std::min(least, DistanceToSegment(street.points[i - 1].xy(), street.points[i].xy(), p) -
                                street.width / 2);
      }
    }
    return least;
  };
  size_t seen = 0;
  size_t facing = 0;
  for (const ChunkPtr& chunk : build_->Chunks()) {
    if (chunk->info().layer() != v1::LAYER_BUILDINGS) continue;
    for (const auto& [prototype, instances] : chunk->mesh().instance_sets) {
      for (const auto& [at, yaw, scale, tint] : instances) {
        const Vec3 origin = chunk->mesh().origin + Vec3{at[0], -at[2], at[1]};
        const auto building = std::ranges::find_if(
            plan.buildings, [&](const auto& b) { return Contains(b.footprint, origin.xy()); });
        ASSERT_NE(building, plan.buildings.end());
        const Ring& lot = std::ranges::find(plan.lots, building->lot, &Plan::Lot::id)->ring;
        for (const Vertex& v : prototype->parts[0].vertices) {
          const Vec2 offset = Rotate({v.position[0], -v.position[2]}, Direction(yaw)) * scale;
          ASSERT_TRUE(Contains(lot, origin.xy() + offset));
        }
        EXPECT_NEAR(origin.z + 5 * scale, building->base + building->height, 1e-3);
        EXPECT_TRUE(scale > 0.399 && scale < 1.501) << scale;
        ++seen;
        // The footpath lies between.
        if (to_street(origin.xy() + Rotate({0, -3.0 * scale}, Direction(yaw))) < 5) ++facing;
      }
    }
  }
  EXPECT_EQ(seen, Counts()["a"] + Counts()["b"]);
  // The rest had to step back in a lot that narrows to the front.
  EXPECT_GT(facing, 0.9 * seen);
}

TEST_F(PlacementTest, ATreeTakesThePlaceOfOneThatWouldBeTooSmall) {
  ASSERT_TRUE(Apply(R"({"setModel": {"model": {"name": "t", "role": "tree",
                                               "file": {"path": "2.obj"}}}})")
                  .ok());
  const size_t trees = Instances("model_t_");
  const double replaced = Counts()["b"];
  ASSERT_TRUE(Apply(R"({"setModel": {"model": {"name": "b", "minScale": 9,
                                               "file": {"path": "9.obj"}}}})")
                  .ok());
  EXPECT_EQ(Instances("model_b_"), 0);
  EXPECT_GE(Instances("model_t_"), trees + replaced);
}

TEST_F(PlacementTest, AModelStandsAsHighWhateverTheStyle) {
  const auto heights = [&](const char* style) {
    EXPECT_EQ(Apply(Text(R"({"setCellDefaults": {"params": {"buildings": {"style": ")", style,
                         R"("}}}})")),
              absl::OkStatus());
    std::map<uint64_t, double> tops;
    for (const Plan::Building& building : build_->CityPlan().buildings) {
      if (!building.model.empty()) tops[building.id] = building.base + building.height;
    }
    return tops;
  };
  const auto urban = heights("urban");
  EXPECT_GT(urban.size(), 100);
  EXPECT_EQ(heights("plain"), urban);
}

TEST_F(PlacementTest, AModelInUseCannotGo) {
  EXPECT_THAT(Apply(R"({"deleteModel": {"name": "b"}})").ToString(), HasSubstr("buildings.models"));
  ASSERT_TRUE(
      Apply(R"({"setCellDefaults": {"params": {"buildings": {"models": [{"name": "a"}]}}}})").ok());
  ASSERT_TRUE(
      Apply(R"({"setCellParams": {"id": 1, "params": {"buildings": {"models": [{"name": "b"}]}}}})")
          .ok());
  EXPECT_THAT(Apply(R"({"deleteModel": {"name": "b"}})").ToString(), HasSubstr("cell 1"));
  ASSERT_TRUE(Apply(R"({"setCellParams": {"id": 1, "updateMask": "buildings.models"}})").ok());
  EXPECT_TRUE(Apply(R"({"deleteModel": {"name": "b"}})").ok());
  EXPECT_EQ(Counts()["b"], 0);
}

}  // namespace
}  // namespace citygen
