#include <gtest/gtest.h>

#include "absl/strings/str_format.h"
#include "tests/core/generator/soundness.h"
#include "tests/support/cell_records.h"

namespace citygen {
namespace {

// The corners of wings and of models lie inside the footprint that a building was seated on.
TEST(Seating, NoGroundUnderABuildingIsBelowItsBase) {
  int samples = 0;
  for (int seed = 0; seed < 8; ++seed) {
    const CityModel model =
        ModelOf(absl::StrFormat(R"({
        "seed": %d, "terrain": {"hills": {"height": 14, "wavelength": 100}},
        "cellDefaults": {"preset": "%s", "lots": {"width": 40, "depth": 45}},
        "nodes": [{"id": 1}, {"id": 2, "x": 600}, {"id": 3, "x": 300, "y": 600}],
        "roads": [{"nodeA": 1, "nodeB": 2}, {"nodeA": 2, "nodeB": 3}, {"nodeA": 3, "nodeB": 1}]})",
                                seed, seed % 2 == 0 ? "downtown" : "industrial"));
    const auto cell = DistrictOf(model, 0)->records;
    for (const BuiltBlock& built : cell->blocks) {
      int hint = 0;
      for (const Building& building : *built.buildings) {
        const Polygon plan = {{building.body.plan.begin(), building.body.plan.end()}};
        for (const Vec2 p : GridInside(plan, 1)) {
          const double ground = built.block->ground.HeightAt(p, hint).value_or(kInfinity);
          ASSERT_LT(building.base, ground) << seed << " at " << p.x << ", " << p.y;
          samples += ground < kInfinity;
        }
      }
    }
  }
  EXPECT_GT(samples, 100'000);
}

}  // namespace
}  // namespace citygen
