// Rebuilding gives what a fresh build does, and touches little.

#include <gmock/gmock.h>

#include <set>

#include "core/city/edit_outcome.h"
#include "core/document/json.h"
#include "core/generator/generator.h"
#include "tests/core/generator/samples.h"
#include "tests/core/generator/soundness.h"
#include "tests/support/random_city.h"

namespace citygen {
namespace {

using Held = std::map<std::string, ChunkPtr>;

void Apply(const ChunkDiff& diff, Held& held) {
  for (const ChunkPtr& chunk : diff.removed) EXPECT_EQ(held.erase(chunk->info().id()), 1);
  for (const ChunkPtr& chunk : diff.added)
    EXPECT_TRUE(held.emplace(chunk->info().id(), chunk).second);
  for (const ChunkPtr& chunk : diff.changed) held.at(chunk->info().id()) = chunk;
}

TEST(Generator, DiffsOverRandomHistoriesAddUpToAFreshBuild) {
  for (int seed = 0; seed < 6; ++seed) {
    const ThreadPool pool(seed % 2 == 0 ? 4 : 1);
    Generator generator(pool);
    v1::City city = RandomCity(Key(seed), 700);
    if (seed % 3 == 2) {
      city.mutable_terrain()->mutable_hills()->set_height(50);
      city.mutable_terrain()->mutable_water()->set_level(20);
    }
    CityModel model = CityModel::Load(city, NoAssets()).value();
    auto build = generator.Build(model);
    Held held;
    Apply({build->Chunks()}, held);
    for (int step = 0; step < 24; ++step) {
      const v1::Edit edit = RandomEdit(Key(seed).With(step), model);
      if (auto outcome = model.Apply({&edit, 1}, NoAssets()); outcome.ok()) model = outcome->model;
      // Every third build is given up after its first district.
      std::atomic<bool> cancel = false;
      auto next =
          generator.Build(model, {.cancel = &cancel,
                                  .progress = [&](size_t, size_t) { cancel = step % 3 == 0; },
                                  .compact_layers = seed < 3 ? UINT32_MAX : 0});
      if (!next) continue;
      Apply(next->DiffFrom(*build), held);
      build = std::move(next);
      if (step % 6 != 5) continue;
      const auto fresh =
          Built(CityModel::Load(model.ToProto(), NoAssets()).value(), seed % 2 == 0 ? 1 : 4)
              ->Chunks();
      ASSERT_EQ(held.size(), fresh.size()) << seed << " " << step;
      for (const ChunkPtr& chunk : fresh) {
        ASSERT_TRUE(held.at(chunk->info().id())->Encoded(v1::ENCODING_PLAIN) ==
                    chunk->Encoded(v1::ENCODING_PLAIN))
            << seed << " " << step << " " << chunk->info().id();
      }
    }
  }
}

class Reference : public testing::Test {
 protected:
  ThreadPool pool_;
  Generator generator_{pool_};
  std::shared_ptr<const CityBuild> before_ = generator_.Build(ReferenceCity());
};

TEST_F(Reference, ChunksThatAreEncodedAtOnceGiveUpTheirMeshesAndCanDrawThemAgain) {
  const auto lean = Generator(pool_).Build(ReferenceCity(), {.compact_layers = UINT32_MAX});
  EXPECT_GT(lean->metrics().encode_seconds, 0);
  EXPECT_LT(lean->MemoryUsed(), 0.65 * before_->MemoryUsed());
  const std::vector<ChunkPtr> kept = before_->Chunks();
  const std::vector<ChunkPtr> released = lean->Chunks();
  ASSERT_EQ(released.size(), kept.size());
  for (size_t i = 0; i < kept.size(); ++i) {
    ASSERT_EQ(Chunk(released[i]->info(), released[i]->mesh()).info().hash(),
              kept[i]->info().hash());
    ASSERT_EQ(released[i]->triangles(), kept[i]->triangles());
  }
  EXPECT_GT(lean->MemoryUsed(), before_->MemoryUsed());
}

size_t CompactBytes(std::span<const ChunkPtr> chunks) {
  size_t bytes = 0;
  for (const ChunkPtr& chunk : chunks) bytes += chunk->Encoded(v1::ENCODING_COMPACT).size();
  return bytes;
}

TEST_F(Reference, HasItsBuildingsInTenMegabytes) {
  EXPECT_EQ(before_->counts().cells, 64);
  EXPECT_GE(before_->counts().buildings, 57000);
  EXPECT_LE(CompactBytes(before_->Chunks()), 10e6);
  const Plan cell = before_->CellPlan(before_->model().cells()[27]->id).value();
  double built = 0;
  for (const Plan::Building& building : cell.buildings) built += Area(building.footprint);
  EXPECT_GE(built / Area(cell.cells[0].polygon), 0.3);
}

TEST_F(Reference, AMoveChangesOnlyTheAdjoiningCellsAndFewOfTheirBuildings) {
  const auto identity = [](const Plan::Building& building) {
    const Box box = Bounds(building.footprint);
    return std::array{std::round(box.min.x * 100), std::round(box.min.y * 100),
                      std::round(box.max.x * 100), std::round(box.max.y * 100),
                      std::round(building.height * 100)};
  };
  for (const uint64_t node : {21, 41, 44, 66}) {
    const auto after = generator_.Build(Moved(before_->model(), node));
    EXPECT_EQ(after->metrics().cells_rebuilt, 4);
    ChunkDiff diff = after->DiffFrom(*before_);
    diff.changed.insert(diff.changed.end(), diff.added.begin(), diff.added.end());
    std::set<uint64_t> cells;
    for (const ChunkPtr& chunk : diff.changed) {
      EXPECT_EQ(chunk->info().owner_kind(), v1::OWNER_KIND_CELL);
      cells.insert(chunk->info().owner_id());
    }
    EXPECT_EQ(cells.size(), 4);
    double kept = 0;
    double all = 0;
    for (const uint64_t cell : cells) {
      std::set<std::array<double, 5>> now;
      const Plan plan_after = after->CellPlan(CellId{cell}).value();
      const Plan plan_before = before_->CellPlan(CellId{cell}).value();
      for (const Plan::Building& building : plan_after.buildings) now.insert(identity(building));
      for (const Plan::Building& building : plan_before.buildings)
        kept += now.count(identity(building));
      all += plan_before.buildings.size();
    }
    EXPECT_GE(kept / all, 0.7) << node;
    before_ = after;
  }
}

TEST_F(Reference, AMoveOfAnInnerNodeCosts200KilobytesOnAverageAndNever300) {
  double total = 0;
  const CityModel start = before_->model();
  for (uint64_t row = 1; row < 8; ++row) {
    for (uint64_t node = 9 * row + 2; node < 9 * row + 9; ++node) {
      const ChunkDiff diff = generator_.Build(Moved(start, node))->DiffFrom(*before_);
      const size_t bytes = CompactBytes(diff.changed) + CompactBytes(diff.added);
      EXPECT_LE(bytes, 300e3) << node;
      total += bytes;
    }
  }
  EXPECT_LE(total / 49, 200e3);
}

TEST_F(Reference, AChangeOfHeightRerunsNoStreetOrLotStage) {
  const auto after = generator_.Build(
      Edited(before_->model(),
             R"({"setCellParams": {"id": 5, "params": {"buildings": {"height": 50}}}})"));
  const auto runs = [&](Stage stage) {
    return after->metrics().stage_runs[static_cast<size_t>(stage)];
  };
  for (const Stage stage :
       {Stage::kPrimaryRoads, Stage::kStreets, Stage::kBlocks, Stage::kLots, Stage::kTerrain}) {
    EXPECT_EQ(runs(stage), 0);
  }
  const ChunkDiff diff = after->DiffFrom(*before_);
  EXPECT_FALSE(diff.changed.empty());
  for (const ChunkPtr& chunk : diff.changed) EXPECT_EQ(chunk->info().layer(), v1::LAYER_BUILDINGS);
}

}  // namespace
}  // namespace citygen
