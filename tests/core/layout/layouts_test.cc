#include <functional>
#include <map>
#include <set>

#include "absl/strings/str_format.h"
#include "core/document/json.h"
#include "core/import/gis/picture.h"
#include "core/layout/passes.h"
#include "core/materials/png.h"
#include "core/network/centre_line.h"
#include "core/terrain/probes.h"
#include "tests/core/layout/fixture.h"

namespace citygen {
namespace {

using testing::HasSubstr;

class LayoutTest : public testing::TestWithParam<const char*> {
 protected:
  static CityModel Draw(int seed, const char* rest) {
    return Make(absl::StrFormat(R"({"layout": "%s", "seed": %d, %s})", GetParam(), seed, rest))
        .model;
  }
};

TEST_P(LayoutTest, FillsItsSiteWithCellsOfAboutTheSpacing) {
  for (int seed = 0; seed < 6; ++seed) {
    const CityModel model = Draw(seed, R"("size": 3000)");
    double area = 0;
    for (const auto& cell : model.cells()) {
      area += Area(cell->polygon);
      EXPECT_GT(Area(cell->polygon), 1e4) << seed;
      EXPECT_LT(Area(cell->polygon), 1e6) << seed;
    }
    EXPECT_GT(area, 0.65 * 3000 * 3000);
    EXPECT_LT(Length(model.outside().bounds.centre()), 200);
    EXPECT_EQ(model.outside().walks.size(), 1);
  }
}

TEST_P(LayoutTest, WorksAtTheSmallestSizeAndRepeats) {
  EXPECT_FALSE(Draw(1, R"("size": 200)").cells().empty());
  const auto text = [](int seed) { return ToJson(Draw(seed, R"("flat": true)").ToProto()); };
  EXPECT_EQ(text(1), text(1));
  EXPECT_NE(Draw(1, R"("flat": true)").outside().key, Draw(2, R"("flat": true)").outside().key);
}

TEST_P(LayoutTest, StaysDrivableByWaterAndOnMountains) {
  for (const char* land : {R"("terrain": {"water": {"level": 25}, "hills": {"height": 60}})",
                           R"("terrain": {"hills": {"height": 300}})"}) {
    for (int seed = 0; seed < 4; ++seed) {
      const CityModel model = Draw(seed, land);
      const Terrain& terrain = *model.terrain();
      for (const auto& road : model.roads()) {
        const Polyline& line = road->points;
        EXPECT_FALSE(IsWet(terrain, line.front()) || IsWet(terrain, line.back())) << seed;
        EXPECT_LT(WetLength(terrain, line), 460) << seed;
        EXPECT_LT(std::abs(terrain.Height(line.back()) - terrain.Height(line.front())),
                  0.151 * PolylineLength(line))
            << seed;
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(All, LayoutTest, testing::Values("grid", "radial", "tensor", "voronoi"));

TEST(PassesTest, AWindingRoadJoinsTwoTerraces) {
  // A slope of 40% between two levels.
  struct Step : Terrain {
    double Height(Vec2 p) const override { return 0.4 * std::clamp(p.y, -150.0, 150.0); }
    Key key() const override { return {}; }
  } terrain;
  Sketch sketch;
  for (const double y : {-300, 300}) {
    const size_t first = sketch.nodes.size();
    for (const Vec2 p : {Vec2{-200, y}, Vec2{200, y}, Vec2{0, 2 * y}}) sketch.AddNode(p);
    for (size_t i = 0; i < 3; ++i) sketch.roads.push_back({first + i, first + Next(i, 3)});
  }
  ASSERT_TRUE(JoinByPasses({terrain, {}, 2000, 500}, sketch).ok());
  ASSERT_EQ(sketch.roads.size(), 7);
  const Polyline pass = Resample(sketch.roads.back().course, 100);
  for (size_t i = 1; i < pass.size(); ++i) {
    EXPECT_LT(std::abs(terrain.Height(pass[i]) - terrain.Height(pass[i - 1])), 13);
  }
  EXPECT_EQ(Planarise(sketch).value().outside().walks.size(), 1);
}

TEST(DistrictsTest, FallFromATallCentreToSuburbs) {
  const CityModel model = Make(R"({"size": 4000})").model;
  std::set<std::string> presets;
  for (const auto& cell : model.cells()) {
    presets.insert(cell->params->preset());
    if (Length(cell->anchor) > 1700 && cell->params->preset() != "park") {
      EXPECT_LT(cell->params->buildings().height(),
                model.CellAt({9, 9})->params->buildings().height());
    }
  }
  EXPECT_THAT(presets, testing::IsSupersetOf({"downtown", "manhattan", "old_town", "european",
                                              "terraces", "park", "industrial", "suburbia"}));
}

TEST(DistrictsTest, APresetSetsEveryCell) {
  const CityModel model = Make(R"({"preset": "industrial"})").model;
  for (const auto& cell : model.cells()) EXPECT_EQ(cell->params->preset(), "industrial");
}

TEST(RecipeTest, RefusesWhatCannotBeMade) {
  EXPECT_THAT(ErrorOf(R"({"size": 5})"),
              HasSubstr("size: 5 is outside the allowed range, 200 to 50000 m"));
  EXPECT_THAT(ErrorOf(R"({"preset": "venice"})"), HasSubstr("The presets are manhattan"));
  EXPECT_THAT(ErrorOf(R"({"terrain": {"water": {"level": 900}}})"),
              HasSubstr("all water or too steep"));
  EXPECT_THAT(ErrorOf(R"({"size": 50000, "spacing": 100})"), HasSubstr("max-nodes"));
  EXPECT_THAT(ErrorOf(R"({"size": 50000, "layout": "tensor"})"), HasSubstr("max-buildings"));
}

// A PNG, 200 pixels square, of a function of the place in a plan 2,000 m across.
std::string Paint(const std::function<Picture::Pixel(Vec2)>& colour) {
  material::Picture picture = {200, 200};
  for (int row = 0; row < 200; ++row) {
    for (int column = 0; column < 200; ++column) {
      for (const uint8_t value : colour({10.0 * column - 995, 995 - 10.0 * row}))
        picture.pixels.push_back(value);
    }
  }
  return material::EncodePng(picture);
}

Picture::Pixel Grey(uint8_t level) { return {level, level, level}; }

TEST(JunctionMapTest, JoinsDotsWithinTheLimitsInEitherPolarity) {
  const Polyline dots = {{-600, -600}, {600, -500}, {500, 700}, {-700, 400}, {0, 0}, {100, -900}};
  const auto make = [&](int branches, int angle, uint8_t ink) {
    const std::string picture = Paint([&](Vec2 p) {
      const bool speck = p == Vec2{905, 905};
      const bool inked = std::ranges::any_of(dots, [&](Vec2 dot) { return Distance(p, dot) < 40; });
      return Grey(inked || speck ? ink : 255 - ink);
    });
    return Make(
               absl::StrFormat(
                   R"({"flat": true, "junctions": {"file": {"path": "d.png"}, "maxBranches": %d, "minAngle": %d}})",
                   branches, angle),
               picture)
        .model;
  };
  const CityModel wheel = make(8, 10, 20);
  EXPECT_EQ(wheel.node_count(), 6);
  EXPECT_EQ(wheel.cells().size(), 5);
  EXPECT_EQ(wheel.NodesIn({{495, 695}, {505, 705}}).size(), 1);
  EXPECT_EQ(make(8, 10, 240).outside().key, wheel.outside().key);
  std::map<uint64_t, int> branches;
  const v1::City sparse = make(3, 10, 0).ToProto();
  for (const v1::Road& road : sparse.roads()) {
    for (const uint64_t end : {road.node_a(), road.node_b()}) EXPECT_LE(++branches[end], 3);
  }
  EXPECT_LT(make(8, 55, 0).roads().size(), wheel.roads().size());
  EXPECT_THAT(
      ErrorOf(R"({"junctions": {"file": {"path": "d.png"}}})", Paint([](Vec2) { return Grey(0); })),
      HasSubstr("has 0 dots"));
}

TEST(InfiniteRecipeTest, MakesAnEndlessCityWithWaterOrSaysWhyNot) {
  const auto settings = [](const char* rest) {
    return Make(absl::StrFormat(R"({"layout": "infinite", %s})", rest)).model.ToProto();
  };
  const v1::City usual = settings(R"("spacing": 300, "triangles": true)");
  EXPECT_EQ(usual.infinite_layout().spacing(), 300);
  EXPECT_TRUE(usual.infinite_layout().triangles());
  EXPECT_TRUE(usual.terrain().water().has_rivers());
  EXPECT_FALSE(settings(R"("flat": true)").has_terrain());
  EXPECT_FALSE(settings(R"("terrain": {"water": {"level": 9}})").terrain().water().has_rivers());
  const CityModel alike = Make(R"({"layout": "infinite", "preset": "terraces"})").model;
  EXPECT_EQ(alike.CellAt({})->params->preset(), "terraces");
  EXPECT_EQ(alike.CellAt({})->params->buildings().falloff_radius(), 0);
  EXPECT_THAT(ErrorOf(R"({"layout": "infinite", "size": 900})"), HasSubstr("has none"));
  EXPECT_THAT(ErrorOf(R"({"triangles": true})"), HasSubstr("only the infinite layout"));
}

TEST(LandUseTest, ColoursChoosePresetsAndGreysDensity) {
  const std::string zones = Paint([](Vec2 p) {
    return p.y > 0 ? Picture::Pixel{30, 150, 40} : Picture::Pixel{170, 60, 200};
  });
  const CityModel zoned = Make(R"({"landUse": {"file": {"path": "z.png"}}})", zones).model;
  EXPECT_EQ(zoned.CellAt({700, 700})->params->preset(), "park");
  EXPECT_EQ(zoned.CellAt({700, -700})->params->preset(), "industrial");
  const CityModel keyed =
      Make(
          R"({"landUse": {"file": {"path": "z.png"}, "legend": [{"colour": "#20A030", "preset": "suburbia"}]}})",
          zones)
          .model;
  EXPECT_EQ(keyed.CellAt({700, 700})->params->preset(), "suburbia");

  const CityModel graded = Make(R"({"landUse": {"file": {"path": "g.png"}}})",
                                Paint([](Vec2 p) { return Grey(p.x < 0 ? 178 : 212); }))
                               .model;
  const v1::CellParams& west = *graded.CellAt({-700, 700})->params;
  const v1::CellParams& east = *graded.CellAt({700, 700})->params;
  EXPECT_EQ(west.preset(), "manhattan");
  EXPECT_LT(west.buildings().height(), east.buildings().height());
  EXPECT_GT(west.streets().segment_size(), east.streets().segment_size());
}

}  // namespace
}  // namespace citygen
