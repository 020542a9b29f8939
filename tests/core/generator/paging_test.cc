// Pages are the parts of a whole build, and cost only what is in view.

#include <gmock/gmock.h>

#include <map>
#include <set>

#include "citygen/v1/viewport.pb.h"
#include "core/city/edit_outcome.h"
#include "core/document/json.h"
#include "core/generator/generator.h"
#include "core/paging/pager.h"
#include "tests/core/generator/samples.h"
#include "tests/core/generator/soundness.h"
#include "tests/support/random_city.h"

namespace citygen {
namespace {

using testing::HasSubstr;
using Hashes = std::map<std::string, uint64_t>;

constexpr size_t kAmple = size_t{1} << 30;
constexpr char kEverything[] = R"({"eye": {}, "radius": 1e6})";

absl::StatusOr<Viewport> ViewportOf(const std::string& json) {
  v1::Viewport message;
  EXPECT_TRUE(ParseJson(json, message).ok()) << json;
  return Viewport::From(message);
}

std::vector<PageRef> Listed(const RevisionPages& pages, const std::string& json,
                            bool debug = false) {
  return pages.PagesIn(ViewportOf(json).value(), kAmple, debug).value();
}

Hashes HashesOf(std::span<const ChunkPtr> chunks) {
  Hashes hashes;
  for (const ChunkPtr& chunk : chunks) {
    if (chunk->info().layer() == v1::LAYER_PROTOTYPES) continue;
    EXPECT_TRUE(hashes.emplace(chunk->info().id(), chunk->info().hash()).second);
  }
  return hashes;
}

std::vector<ChunkPtr> ChunksOf(const RevisionPages& pages, std::span<const PageRef> refs) {
  BuildMetrics metrics;
  std::vector<ChunkPtr> chunks;
  for (const Page& page : pages.Make(refs, metrics)) {
    chunks.insert(chunks.end(), page.chunks.begin(), page.chunks.end());
  }
  return chunks;
}

class Paging : public testing::Test {
 protected:
  ThreadPool pool_{3};
  PageCache cache_{kAmple};
  Pager pager_{pool_, cache_};
};

TEST_F(Paging, AllPagesAreAWholeBuildAtEachLevelAfterAnyEdits) {
  for (int seed = 0; seed < 3; ++seed) {
    const Pager pager(pool_, cache_);
    CityModel model = WateryCity(seed);
    std::map<std::pair<PageId, Key>, Hashes> seen;
    for (int step = 0; step < 9; ++step) {
      const v1::Edit edit = RandomEdit(Key(seed).With(step), model);
      if (auto outcome = model.Apply({&edit, 1}, NoAssets()); outcome.ok()) model = outcome->model;
      const auto pages = pager.Open(model);
      const auto lod = kLods[(seed + step / 2) % 3];
      const std::array distances = {"[]", "[0]", "[0, 0]"};
      const auto refs = Listed(*pages, R"({"eye": {}, "radius": 1e6, "lodDistances": )" +
                                           std::string(distances[static_cast<int>(lod)]) + "}");
      for (const PageRef& ref : refs) {
        const Hashes hashes = HashesOf(ChunksOf(*pages, {&ref, 1}));
        EXPECT_EQ(seen.try_emplace({ref.id, ref.key}, hashes).first->second, hashes);
      }
      ASSERT_EQ(HashesOf(ChunksOf(*pages, refs)),
                HashesOf(Built(model)->AtLod(lod, pool_)->Chunks()))
          << seed << " " << step;
    }
  }
}

TEST_F(Paging, HasTheDebugLayersOnRequest) {
  const CityModel model = WateryCity(0);
  const auto pages = pager_.Open(model);
  EXPECT_EQ(HashesOf(ChunksOf(*pages, Listed(*pages, kEverything, true))),
            HashesOf(Generator(pool_).Build(model, {.debug_layers = true})->Chunks()));
}

TEST_F(Paging, GeneratesOnlyWhatIsInViewAndOnlyOnce) {
  const auto pages = pager_.Open(ReferenceCity());
  const Vec2 p = pages->model().cells()[27]->anchor;
  v1::Viewport message;
  message.mutable_eye()->set_x(p.x);
  message.mutable_eye()->set_y(p.y);
  message.set_radius(400);
  const auto refs = pages->PagesIn(Viewport::From(message).value(), kAmple).value();
  EXPECT_EQ(cache_.stats().entries, 0);
  ASSERT_THAT(refs.size(), testing::AllOf(testing::Ge(5), testing::Le(9)));
  EXPECT_EQ(refs[0].id.owner_id, Raw(pages->model().cells()[27]->id));
  EXPECT_TRUE(std::ranges::is_sorted(refs, {}, &PageRef::distance));

  BuildMetrics metrics;
  const ChunkPtr first = pages->Make(refs, metrics)[0].chunks[0];
  EXPECT_EQ(pages->Make(refs, metrics)[0].chunks[0], first);
  EXPECT_EQ(metrics.cells_rebuilt, refs.size());
  EXPECT_EQ(metrics.stage_runs[static_cast<size_t>(Stage::kTerrain)], 0);
  EXPECT_EQ(pages->PagesIn(Viewport::From(message).value(), 4).status().code(),
            absl::StatusCode::kResourceExhausted);

  const auto moved = pager_.Open(Moved(pages->model(), 71));
  const auto after = moved->PagesIn(Viewport::From(message).value(), kAmple).value();
  EXPECT_TRUE(std::ranges::equal(refs, after, {}, &PageRef::key, &PageRef::key));
}

TEST_F(Paging, SharesCellsWithAWholeBuild) {
  const CityModel model = WateryCity(1);
  const auto build = Generator(pool_, pager_.index()).Build(model);
  const auto pages = pager_.Open(model);
  for (const ChunkPtr& chunk : ChunksOf(*pages, Listed(*pages, kEverything))) {
    if (chunk->info().owner_kind() == v1::OWNER_KIND_ROAD) continue;
    EXPECT_THAT(build->Chunks(), testing::Contains(chunk));
  }
  const CellId id = model.cells()[0]->id;
  EXPECT_EQ(pages->CellPlan(id)->lots.size(), build->CellPlan(id)->lots.size());
  EXPECT_FALSE(pages->CellPlan(CellId{999}));
}

TEST_F(Paging, KeepsToItsBudgetAndFreesItWithTheCity) {
  constexpr size_t kBudget = 12 << 20;
  PageCache small(kBudget);
  {
    const auto pages = Pager(pool_, small).Open(ReferenceCity());
    std::vector<PageRef> refs = Listed(*pages, kEverything);
    std::erase_if(refs, [](const PageRef& ref) { return ref.id.owner_id % 4 != 1; });
    std::weak_ptr<const Chunk> oldest = ChunksOf(*pages, {refs.data(), 1})[0];
    const uint64_t hash = oldest.lock()->info().hash();
    for (const PageRef& ref : refs) {
      for (const ChunkPtr& chunk : ChunksOf(*pages, {&ref, 1})) chunk->Encoded(v1::ENCODING_PLAIN);
      EXPECT_LE(small.stats().bytes, kBudget);
    }
    EXPECT_GT(small.stats().evictions, 0);
    EXPECT_TRUE(oldest.expired());
    EXPECT_EQ(ChunksOf(*pages, {refs.data(), 1})[0]->info().hash(), hash);
  }
  EXPECT_EQ(small.stats().bytes, 0);
  EXPECT_EQ(small.stats().entries, 0);
}

TEST(Viewport, SeesWhatItsCameraDoes) {
  const CityModel flat;
  const auto sees = [&](const char* frustum, double height, Vec2 p) {
    const std::string json = R"({"radius": 5000, "eye": {"z": )" + std::to_string(height) +
                             R"(}, "frustum": {"horizontalAngle": 60, "verticalAngle": 40, )" +
                             frustum + "}}";
    return ViewportOf(json)->DistanceTo(Box{p, p}.Grown(10), *flat.terrain());
  };
  EXPECT_NEAR(sees(R"("heading": 90)", 300, {410, 0}).value(), 500, 1e-6);
  EXPECT_TRUE(sees(R"("heading": 90)", 300, {2000, 1100}));
  EXPECT_FALSE(sees(R"("heading": 90)", 300, {2000, 1300}));
  EXPECT_FALSE(sees(R"("heading": 90)", 300, {-400, 0}));
  EXPECT_FALSE(sees(R"("heading": 90)", 300, {5100, 0}));
  EXPECT_TRUE(sees(R"("heading": 0)", 300, {0, 2000}));
  EXPECT_TRUE(sees(R"("pitch": 90)", 2000, {1100, -700}));
  EXPECT_FALSE(sees(R"("pitch": 90)", 2000, {0, -900}));
  EXPECT_FALSE(sees(R"("pitch": -80)", 2000, {0, 900}));

  const Viewport levels =
      ViewportOf(R"({"eye": {}, "radius": 9, "lodDistances": [500, 1500]})").value();
  EXPECT_EQ(levels.LodAt(499), Lod::kFull);
  EXPECT_EQ(levels.LodAt(500), Lod::kExtrusions);
  EXPECT_EQ(levels.LodAt(1500), Lod::kMasses);
}

TEST(Viewport, NamesWhatIsWrong) {
  for (const auto& [json, named] : std::initializer_list<std::pair<const char*, const char*>>{
           {"{}", "a window or a radius"},
           {R"({"radius": 100})", "viewport.eye"},
           {R"({"eye": {}, "radius": -1})", "viewport.radius"},
           {R"({"eye": {"x": 1e300}, "radius": 1})", "viewport.eye"},
           {R"({"window": {"maxX": 5}})", "empty"},
           {R"({"window": {"maxX": 1e300, "maxY": 1}})", "window"},
           {R"({"eye": {}, "radius": 1, "frustum": {"horizontalAngle": 60}})", "angles"},
           {R"({"eye": {}, "radius": 1, "lodDistances": [9, 8]})", "lod_distances"},
           {R"({"eye": {}, "radius": 1, "lodDistances": [1, 2, 3]})", "at most two"}}) {
    EXPECT_THAT(ViewportOf(json).status().ToString(), HasSubstr(named)) << json;
  }
}

}  // namespace
}  // namespace citygen
