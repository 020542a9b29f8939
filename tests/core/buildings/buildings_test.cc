#include <gmock/gmock.h>

#include "absl/strings/str_format.h"
#include "core/buildings/building.h"
#include "core/buildings/props.h"
#include "core/geometry/clip.h"
#include "core/geometry/offset.h"
#include "core/geometry/ring_index.h"
#include "core/parcels/open_land.h"
#include "tests/support/plain_cell.h"

namespace citygen {
namespace {

// Calls `visit` with each block, its lots and their buildings.
template <typename Visit>
void ForEachBlock(const PlainCell& cell, Visit visit) {
  const Facades facades(cell.params.buildings(), {});
  for (const Block& block : cell.Blocks()) {
    const std::vector<Lot> lots = MakeLots(block.parcels, cell.params.lots(), Key(1));
    visit(block, lots, DesignBuildings(lots, block.ground, cell.params.buildings(), facades));
  }
}

Ring PlanOfBody(const Building& building) {
  return {building.body.plan.begin(), building.body.plan.end()};
}

TEST(Buildings, StandInTheirLotsAndAreDrawnFromBaseToTop) {
  size_t count = 0;
  for (const std::string& preset : EachPreset(5)) {
    const PlainCell cell(RandomOutline(5, 350), LandOf(5, 30), preset);
    ForEachBlock(cell, [&](const Block&, const std::vector<Lot>& lots, const auto& buildings) {
      for (const Building& building : buildings) {
        const Lot& lot = *std::ranges::find(lots, building.lot, &Lot::id);
        for (const Polygon& out :
             Subtract(Polygon{PlanOfBody(building)}, Polygon{{lot.ring.begin(), lot.ring.end()}})) {
          EXPECT_THAT(Inset(out, 0.01), testing::IsEmpty()) << preset;
        }
        MeshBuilder mesh({});
        AddBuilding(building, mesh);
        const Mesh drawn = std::move(mesh).Finish();
        Extent extent;
        for (const MeshPart& part : drawn.parts) extent.Add(part);
        EXPECT_NEAR(extent.min[1], building.base, 0.05) << preset;
        EXPECT_NEAR(extent.max[1], building.top, 0.05) << preset;
        ++count;
      }
    });
  }
  EXPECT_GT(count, 500);
}

// The corners of wings and of models lie inside the footprint that a building was seated on.
TEST(Seating, NoGroundUnderABuildingIsBelowItsBase) {
  int samples = 0;
  for (int seed = 0; seed < 8; ++seed) {
    const PlainCell cell({{0, 0}, {600, 0}, {300, 600}}, LandOf(seed, 14, 100),
                         absl::StrFormat(R"({"preset": "%s", "lots": {"width": 40, "depth": 45}})",
                                         seed % 2 == 0 ? "downtown" : "industrial"));
    ForEachBlock(cell, [&](const Block& block, const auto&, const auto& buildings) {
      int hint = 0;
      for (const Building& building : buildings) {
        for (const Vec2 p : GridInside(Polygon{PlanOfBody(building)}, 1)) {
          const double ground = block.ground.HeightAt(p, hint).value_or(kInfinity);
          ASSERT_LT(building.base, ground) << seed << " at " << p.x << ", " << p.y;
          samples += ground < kInfinity;
        }
      }
    });
  }
  EXPECT_GT(samples, 100'000);
}

// At a sharp corner, two streets of different heights leave a cliff a few centimetres wide.
TEST(Seating, AWallOnTheEdgeOfTheGroundReachesThatEdge) {
  const std::vector<Rim> rim = {{{0, 0, 0}, {60, 0, 1}, {60, 30, 1}, {0, 30, 1}, {0, 0.0625, 1}}};
  const auto land = LandOf(0, 0);
  const Ground ground(rim, {}, *land, 1, 128);
  const Lot lot = {{{5, 0}, {35, 0}, {35, 25}, {5, 25}},
                   {Frontage::kStreet, Frontage::kNone, Frontage::kNone, Frontage::kNone},
                   {1, 0}};
  const PlainCell cell(RandomOutline(1, 100), land,
                       R"({"preset": "downtown", "buildings": {"skipRate": 0}})");
  const Facades facades(cell.params.buildings(), {});
  const auto buildings = DesignBuildings({&lot, 1}, ground, cell.params.buildings(), facades);
  ASSERT_EQ(buildings.size(), 1);
  ASSERT_EQ(buildings[0].body.plan[0], (Vec2{5, 0}));
  EXPECT_LT(buildings[0].base, 5.0 / 60);
}

TEST(Props, StandClearOfBuildings) {
  size_t count = 0;
  const PlainCell cell(RandomOutline(6, 500), LandOf(6, 30), R"({"preset": "suburbia"})");
  ForEachBlock(cell, [&](const Block& block, const auto&, const auto& buildings) {
    for (const Prop& prop : PlaceProps(block, buildings, cell.params.blocks(), Key(2))) {
      for (const Building& building : buildings)
        EXPECT_FALSE(Contains(building.body.plan, prop.at.xy()));
      ++count;
    }
  });
  EXPECT_GT(count, 100);
}

TEST(Props, WoodsAreAsDenseAlongTheEdgesOfTilesAsElsewhere) {
  const auto land = LandOf(0, 0);
  constexpr double kStrip = 4;  // Metres.
  double all = 0;
  double by_edges = 0;
  for (int32_t x = 0; x < 150; ++x) {
    const Tile tile = {x, 3 * x};
    for (const Prop& tree :
         PlantOpenLand(tile, MakeOpenLand(tile, {}, {}, *land, 0, 0).ground, 10, Key(1))) {
      ASSERT_EQ(Tile::At(tree.at.xy()), tile);
      by_edges += !tile.bounds().Grown(-kStrip).Contains(tree.at.xy());
      ++all;
    }
  }
  const double inner = 1 - 2 * kStrip / kTileSize;
  EXPECT_NEAR(by_edges / all, 1 - inner * inner, 0.008);
}

}  // namespace
}  // namespace citygen
