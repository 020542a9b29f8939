// Parameters do what they say.

#include <gmock/gmock.h>

#include <set>

#include "core/generator/generator.h"
#include "tests/core/generator/soundness.h"
#include "tests/support/cell_records.h"

namespace citygen {
namespace {

// One cell, 800 m square.
CityModel Square(const std::string& params, const std::string& more = "") {
  return ModelOf(R"({"seed": 4, "cellDefaults": {)" + params + "}, " + more + R"(
    "nodes": [{"id": 1, "x": 0, "y": 0}, {"id": 2, "x": 800, "y": 0},
              {"id": 3, "x": 800, "y": 800}, {"id": 4, "x": 0, "y": 800}],
    "roads": [{"id": 1, "nodeA": 1, "nodeB": 2, "course": {}}, {"id": 2, "nodeA": 2, "nodeB": 3, "course": {}},
              {"id": 3, "nodeA": 3, "nodeB": 4, "course": {}}, {"id": 4, "nodeA": 4, "nodeB": 1, "course": {}}]})");
}

// In rising order, less the half metre of foundation that flat land needs.
std::vector<double> Heights(const std::string& buildings) {
  const Plan plan = Built(Square(R"("buildings": {"style": "plain", "facades": ["apartments"], )" +
                                 buildings + "}"))
                        ->CityPlan();
  std::vector<double> heights;
  heights.reserve(plan.buildings.size());
  for (const Plan::Building& building : plan.buildings) heights.push_back(building.height - 0.5);
  std::ranges::sort(heights);
  return heights;
}

double Quantile(const std::vector<double>& sorted, double share) {
  return sorted.at(static_cast<size_t>(share * (sorted.size() - 1)));
}

double AreaOf(const CityBuild& build, v1::Layer layer, const std::string& material) {
  double area = 0;
  for (const ChunkPtr& chunk : build.Chunks()) {
    for (const MeshPart& part : chunk->mesh().parts) {
      if (chunk->info().layer() != layer || part.material != material) continue;
      for (size_t i = 0; i < part.indices.size(); i += 3) {
        Ring ring;
        for (size_t k = i; k < i + 3; ++k) {
          const auto& p = part.vertices[part.indices[k]].position;
          ring.push_back({p[0], -p[2]});
        }
        area += std::abs(Area(ring));
      }
    }
  }
  return area;
}

TEST(Heights, FollowTheirDistributionInWholeStoreys) {
  const auto even = Heights(R"("height": 60, "heightDeviance": 0.5)");
  EXPECT_EQ(even.front(), 45);
  EXPECT_EQ(even.back(), 75);
  for (const double height : even) EXPECT_EQ(std::fmod(height, 3), 0);
  const auto normal =
      Heights(R"("height": 60, "heightDeviance": 0.4, "heightDistribution": "normal")");
  EXPECT_NEAR(Quantile(normal, 0.16), 48, 3);
  EXPECT_NEAR(Quantile(normal, 0.84), 72, 3);
  const auto skewed =
      Heights(R"("height": 60, "heightDeviance": 0.5, "heightDistribution": "log_normal")");
  EXPECT_NEAR(Quantile(skewed, 0.5), 60, 3);
  EXPECT_NEAR(Quantile(skewed, 0.84), 99, 6);
  const auto table = Heights(R"("heightDistribution": "table",
      "heightTable": [{"height": 9, "weight": 3}, {"height": 30, "weight": 1}])");
  EXPECT_EQ(Quantile(table, 0.71), 9);
  EXPECT_EQ(Quantile(table, 0.79), 30);
}

TEST(Heights, FallAwayFromTheCentre) {
  const auto heights = Heights(
      R"("height": 90, "heightDeviance": 0, "falloffRadius": 400, "centreX": 400, "centreY": 400)");
  EXPECT_EQ(heights.back(), 90);
  EXPECT_NEAR(heights.front(), 31, 3);
}

TEST(Buildings, AreSkippedAtTheSkipRate) {
  EXPECT_NEAR(1.0 * Heights(R"("skipRate": 0.4)").size() / Heights(R"("skipRate": 0)").size(), 0.6,
              0.04);
}

TEST(Streets, EveryPatternFillsACellInItsOwnWay) {
  std::set<size_t> counts;
  for (const std::string streets :
       {R"("growth")", R"("boundary_growth")", R"("tensor")", R"("voronoi")",
        R"("voronoi", "voronoiSites": "radial")",
        R"("voronoi", "voronoiSites": "raster", "aspect": 1.5)",
        R"("tensor", "tensor": {"noiseWeight": 0, "gridWeight": 0, "gradientWeight": 1})"}) {
    const auto build = Built(Square(R"("streets": {"pattern": )" + streets + "}"));
    EXPECT_THAT(Faults(*build), testing::IsEmpty()) << streets;
    EXPECT_GT(build->counts().blocks, 35) << streets;
    counts.insert(build->counts().lots);
  }
  EXPECT_EQ(counts.size(), 7);
}

TEST(Streets, KeepToTheGradeLimitAndLeaveSteepLandGreen) {
  const std::string hills = R"("terrain": {"hills": {"height": 130, "wavelength": 900}},)";
  const auto gentle = Built(Square(R"("streets": {"maxGrade": 0.05})", hills));
  const auto bold = Built(Square(R"("streets": {"maxGrade": 0.5})", hills));
  EXPECT_LT(gentle->counts().streets, bold->counts().streets / 2);
  const Plan plan = gentle->CityPlan();
  for (const Plan::Street& street : plan.streets) {
    const Vec3 climb = street.points.back() - street.points.front();
    EXPECT_TRUE(street.primary || std::abs(climb.z) <= 0.0501 * Length(climb.xy()));
  }
}

TEST(Roads, SweepTheirCrossSection) {
  const auto build = Built(Square(R"("preset": "park")", R"("roadDefaults": {"width": 20,
      "crossSection": [{"width": 0.2, "height": 0.2, "surface": "grass"},
                       {"start": 0.7, "width": 0.1, "height": 0.1}]},)"));
  EXPECT_THAT(Faults(*build), testing::IsEmpty());
  EXPECT_NEAR(AreaOf(*build, v1::LAYER_PRIMARY_ROADS, "ground/grass"), 3200 * 4, 3200 * 4 * 0.05);
  EXPECT_NEAR(AreaOf(*build, v1::LAYER_PRIMARY_ROADS, "footpath/paving"), 3200 * 2,
              3200 * 2 * 0.05);
}

TEST(Roads, CrossWaterOnBridgesWithClearance) {
  const std::string hills = R"("terrain": {"hills": {"height": 30, "wavelength": 700})";
  const double level = Square("", hills + "},").terrain()->Height({400, 0}) + 1;
  const auto build =
      Built(Square("", hills + R"(, "water": {"level": )" + std::to_string(level) + "}},"));
  EXPECT_THAT(Faults(*build), testing::IsEmpty());
  const Plan plan = build->CityPlan();
  double highest = 0;
  for (const Plan::Street& street : plan.streets) {
    for (const Vec3& p : street.points) {
      const bool wet = build->model().terrain()->Height(p.xy()) < level;
      EXPECT_TRUE(street.bridge || !wet);
      EXPECT_GT(p.z, level + 0.5);
      if (wet) highest = std::max(highest, p.z - level);
    }
  }
  EXPECT_GE(highest, 5.5);
  EXPECT_GT(AreaOf(*build, v1::LAYER_PRIMARY_ROADS, "bridge"), 14 * 30);
  EXPECT_THAT(build->Chunks(), testing::Contains(testing::Truly([](const ChunkPtr& chunk) {
                return chunk->info().owner_kind() == v1::OWNER_KIND_ROAD;
              })));
}

TEST(Props, StandInsideBlocksAndOutsideBuildings) {
  const auto build = Built(Square(R"("preset": "suburbia", "blocks": {"avenueTreeSpacing": 20})"));
  const Plan plan = build->CityPlan();
  Polygon blocks;
  Polygon footprints;
  for (const Plan::Block& block : plan.blocks)
    blocks.insert(blocks.end(), block.polygon.begin(), block.polygon.end());
  for (const Plan::Building& building : plan.buildings) footprints.push_back(building.footprint);
  std::map<std::string, int> counts;
  for (const ChunkPtr& chunk : build->Chunks()) {
    if (chunk->info().owner_kind() != v1::OWNER_KIND_CELL) continue;
    for (const auto& [prototype, instances] : chunk->mesh().instance_sets) {
      counts[prototype->name] += instances.size();
      for (const Instance& instance : instances) {
        const Vec2 p =
            chunk->mesh().origin.xy() + Vec2{instance.position[0], -instance.position[2]};
        EXPECT_TRUE(Contains(blocks, p) && !Contains(footprints, p)) << p.x << " " << p.y;
      }
    }
  }
  EXPECT_GT(counts["lamp"], 100);
  EXPECT_GT(counts["lime"] + counts["oak"] + counts["maple"], 1000);
}

TEST(Props, ShareOneChunkForEachPrototype) {
  std::map<std::string, ChunkPtr> known;
  for (const ChunkPtr& chunk : Built(Square(R"("preset": "suburbia")"), 2)->Chunks()) {
    ASSERT_EQ(chunk->prototypes().size(), chunk->mesh().instance_sets.size());
    ASSERT_EQ(chunk->info().prototype_ids_size(), chunk->prototypes().size());
    for (int i = 0; i < chunk->info().prototype_ids_size(); ++i) {
      const ChunkPtr& prototype = chunk->prototypes()[i];
      EXPECT_EQ(prototype->info().id(), chunk->info().prototype_ids(i));
      EXPECT_EQ(known.emplace(prototype->info().id(), prototype).first->second, prototype);
      EXPECT_THAT(chunk->Encoded(v1::ENCODING_PLAIN), testing::Not(testing::HasSubstr("meshes")));
    }
  }
  const Chunk& lamp = *known.at("prototype/lamp");
  EXPECT_EQ(lamp.info().owner_kind(), v1::OWNER_KIND_PROTOTYPE);
  EXPECT_NEAR(lamp.info().max().z(), 7.1, 0.01);
  EXPECT_THAT(lamp.Encoded(v1::ENCODING_PLAIN), testing::HasSubstr("meshes"));
}

TEST(Lots, LeaveNoLongFrontageUnbuiltAlongDeadEnds) {
  size_t dead_ends = 0;
  for (int seed = 0; seed < 30; ++seed) {
    const CityModel model = Square(
        R"("preset": "industrial", "buildings": {"skipRate": 0}, "seed": )" + std::to_string(seed));
    const auto cell = DistrictOf(model, 0)->records;
    dead_ends += cell->layout->streets.turning_circles.size();
    for (const BuiltBlock& block : cell->blocks) {
      for (const Lot& lot : *block.lots) {
        if (std::ranges::count(*block.buildings, lot.id, &Building::lot) > 0) continue;
        double frontage = 0;
        for (size_t i = 0; i < lot.ring.size(); ++i) {
          if (lot.frontage[i] != Frontage::kNone)
            frontage += Distance(lot.ring[i], lot.ring[Next(i, lot.ring.size())]);
        }
        // A thin strip has no room for a shed, however long it is.
        if (Area(lot.ring) < 20 * frontage) continue;
        EXPECT_LT(frontage, 64) << seed << " at " << lot.ring[0].x << ", " << lot.ring[0].y;
      }
    }
  }
  EXPECT_GT(dead_ends, 50);
}

TEST(DebugLayers, ComeOnlyOnRequest) {
  const ThreadPool pool(1);
  Generator generator(pool);
  const CityModel model = Square("");
  const auto plain = generator.Build(model);
  const ChunkDiff diff = generator.Build(model, {.debug_layers = true})->DiffFrom(*plain);
  std::set<v1::Layer> layers;
  for (const ChunkPtr& chunk : diff.added) layers.insert(chunk->info().layer());
  EXPECT_THAT(layers, testing::ElementsAre(v1::LAYER_DEBUG_BLOCKS, v1::LAYER_DEBUG_LOTS));
  EXPECT_THAT(diff.changed, testing::IsEmpty());
}

}  // namespace
}  // namespace citygen
