#include "core/base/append.h"
#include "core/geometry/portable_math.h"
#include "tests/core/terrain/fixture.h"

namespace citygen {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

std::string Circle(Vec2 centre, double radius) {
  JsonList points;
  for (int i = 0; i <= 90; ++i) {
    const Vec2 p = centre + Direction(Radians(4 * (i % 90))) * radius;
    points.Add(std::array{p.x, p.y});
  }
  return Text("[", points.text(), "]");
}

std::string Feature(std::string_view properties, std::string_view type, std::string_view points) {
  return Text(R"({"type":"Feature","properties":{)", properties, R"(},"geometry":{"type":")", type,
              R"(","coordinates":)", points, "}}");
}

std::string Collection(const JsonList& features) {
  return Text(R"({"type":"FeatureCollection")", features.Member("features"), "}");
}

class ContoursTest : public TerrainTest {
 protected:
  // A cone that falls by 10 m in each 50, from 100 m at its tip.
  void UseCone(std::initializer_list<std::string_view> fields) {
    JsonList lines;
    for (int i = 1; i <= 5; ++i) {
      JsonList properties;
      properties.Add(R"("fid":)", i);
      for (const auto field : fields) properties.Add(JsonString{field}, ":", 100 - 10 * i);
      lines.Add(Feature(properties.text(), "LineString", Circle({7000, 3000}, 50 * i)));
    }
    Put(spec_.mutable_contours()->mutable_file(), "lines.geojson", Collection(lines));
  }

  // Rings 30, 50, 70 and 90 pixels from the middle, at 5 m a pixel, on a page with wide corners.
  v1::ContourDrawing& UseRings(int paper, int ink) {
    const auto draw = [=](int column, int row, int) {
      const double radius = Length(Vec2{column - 119.5, row - 119.5});
      const double nearest = std::clamp(20 * std::floor(radius / 20) + 10, 30.0, 90.0);
      return std::abs(radius - nearest) < 1 ? ink : paper;
    };
    v1::ContourDrawing& drawing = *spec_.mutable_contour_drawing();
    Put(drawing.mutable_file(), "lines.png", TestRaster{"PNG", "Byte", 240, 240, 1, draw}.Bytes());
    drawing.set_size(1200);
    drawing.set_interval(10);
    return drawing;
  }

  void AddIndex(double radius, double height) {
    v1::IndexHeight& index = *spec_.mutable_contour_drawing()->add_index_heights();
    index.set_column(120 + radius);
    index.set_row(120);
    index.set_height(height);
  }

  // From the outermost inwards.
  void ExpectRings(const std::array<double, 4>& heights) {
    const auto terrain = Load();
    for (int i = 0; i < 4; ++i) {
      EXPECT_NEAR(terrain->Height(Vec2{0.6, -0.8} * (450 - 100 * i)), heights[i], 0.5) << i;
    }
  }
};

TEST_F(ContoursTest, LandRunsEvenlyBetweenLinesAndOnToATop) {
  UseCone({"hgt_m"});
  const auto terrain = Load();
  for (int radius = 50; radius <= 240; radius += 5) {
    const double height = terrain->Height(Vec2{0.8, 0.6} * radius);
    EXPECT_NEAR((height - terrain->Height(Vec2{0.8, 0.6} * (radius + 5))) / 5, 0.2, 0.06) << radius;
    if (radius % 50 == 0) {
      EXPECT_NEAR(height, 100 - radius / 5.0, 0.2) << radius;
    }
  }
  EXPECT_GT(terrain->Height({}), 91);
  EXPECT_LE(terrain->Height({}), 100);
}

TEST_F(ContoursTest, AsksForTheFieldOnlyIfSeveralCouldBeIt) {
  UseCone({"ELEVATION", "length"});
  EXPECT_EQ(Error(), "");
  UseCone({"metres", "feet"});
  EXPECT_THAT(Error(), AllOf(HasSubstr("--elevation-field"), HasSubstr(R"("metres", "feet")")));
  spec_.mutable_contours()->set_elevation_field("Metres");
  EXPECT_EQ(Error(), "");
  spec_.mutable_contours()->set_elevation_field("meters");
  EXPECT_THAT(Error(), HasSubstr(R"(no field "meters")"));
}

TEST_F(ContoursTest, OneBadHeightDoesNotRuleOutItsField) {
  for (const char* bad : {"-32768", R"("n/a")"}) {
    JsonList lines;
    for (int i = 1; i <= 5; ++i) {
      lines.Add(
          Feature(Text(R"("major":)", i % 2, R"(,"ELEV":)", i == 3 ? bad : Text(100 - 10 * i)),
                  "LineString", Circle({7000, 3000}, 50 * i)));
    }
    Put(spec_.mutable_contours()->mutable_file(), "lines.geojson", Collection(lines));
    EXPECT_NEAR(Load()->Height({100, 0}), 80, 1) << bad;
  }
}

TEST_F(ContoursTest, RefusesATruncatedFile) {
  UseCone({"ele"});
  const std::string whole = **Read(spec_.contours().file());
  for (size_t size = 1; size < whole.size(); size += 997) {
    Put(spec_.mutable_contours()->mutable_file(), "lines.geojson", whole.substr(0, size));
    EXPECT_THAT(Error(), HasSubstr("cut short")) << size;
  }
}

TEST_F(ContoursTest, ADrawingRisesFromItsWidestSpace) {
  for (const auto& [paper, ink] : {std::pair{255, 0}, {0, 255}, {230, 150}}) {
    UseRings(paper, ink);
    ExpectRings({10, 20, 30, 40});
  }
}

TEST_F(ContoursTest, IndexHeightsLiftADrawingAndTurnItsSlopes) {
  UseRings(255, 0);
  AddIndex(88, 505);
  ExpectRings({505, 515, 525, 535});
  AddIndex(31, 475);
  ExpectRings({505, 495, 485, 475});
  spec_.mutable_contour_drawing()->mutable_index_heights(1)->set_height(505);
  AddIndex(70, 515);
  ExpectRings({505, 515, 515, 505});
  AddIndex(50, 605);
  EXPECT_THAT(Error(), HasSubstr("do not fit"));
}

TEST_F(ContoursTest, ADrawingTakesAHundredIndexHeights) {
  UseRings(255, 0);
  for (int i = 0; i < 100; ++i) AddIndex(90, 500);
  EXPECT_EQ(Error(), "");
  AddIndex(90, 500);
  EXPECT_THAT(Error(), HasSubstr("at most 100"));
}

TEST_F(ContoursTest, ADrawingNeedsLinesAndAScale) {
  v1::ContourDrawing& drawing = UseRings(255, 255);
  EXPECT_THAT(Error(), HasSubstr("no contour lines"));
  drawing.clear_interval();
  EXPECT_THAT(Error(), HasSubstr("--interval"));
}

class WaterTest : public TerrainTest {
 protected:
  // Along a line through both lakes, in steps of 0.25 m.
  void ExpectLakesAt(Vec2 first, Vec2 second, double radius) {
    const auto terrain = Load();
    Vec2 last = Lerp(first, second, -1);
    for (int i = 0; i < 12 * Distance(first, second); ++i) {
      const Vec2 p = last + Unit(second - first) * 0.25;
      const double shore = std::min(Distance(p, first), Distance(p, second)) - radius;
      ASSERT_TRUE(std::abs(shore) < 6 || Wet(*terrain, p) == (shore < 0)) << p.x;
      ASSERT_NEAR(terrain->Height(p), terrain->Height(last), 0.25) << p.x;
      ASSERT_NEAR(terrain->WaterLevel(p), terrain->WaterLevel(last), 0.25) << p.x;
      if (shore < 0) {
        ASSERT_EQ(terrain->WaterLevel(p), terrain->WaterLevel(last)) << p.x;
      }
      last = p;
    }
  }
};

TEST_F(WaterTest, ALevelFloodsASeaThatIsExactlyAtIt) {
  const auto coast = [](int column, int, int) { return std::max(0, column - 31); };
  v1::HeightMap& map = UseHeightMap("a.png", TestRaster{"PNG", "Byte", 64, 64, 1, coast}.Bytes());
  map.set_size(640);
  map.mutable_heights()->set_max(255);
  spec_.mutable_water()->set_level(0);
  const auto terrain = Load();
  for (int x = 10; x < 2000; x += 10) {
    EXPECT_TRUE(Wet(*terrain, {-1.0 * x, 3})) << x;
    EXPECT_FALSE(Wet(*terrain, {1.0 * x, 3})) << x;
  }
  spec_.mutable_water()->set_level(40);
  EXPECT_THAT(Error(), HasSubstr("floods all the land"));
}

TEST_F(WaterTest, APictureCarvesLevelLakesIntoHills) {
  const auto lakes = [](int column, int row, int) {
    return Length(Vec2{std::abs(column - 199.5) - 100, row - 179.5}) < 30 ? 255 : 0;
  };
  spec_.mutable_hills();
  Put(spec_.mutable_water()->mutable_mask(), "a.png",
      TestRaster{"PNG", "Byte", 400, 400, 1, lakes}.Bytes());
  EXPECT_THAT(Error(), HasSubstr("--water-size"));
  ASSERT_TRUE(FitTerrain(Box::Of({-1000, -1000}, {1000, 1000}), *this, spec_).ok());
  ExpectLakesAt({-500, 100}, {500, 100}, 150);
  EXPECT_NE(Load()->WaterLevel({-500, 100}), Load()->WaterLevel({500, 100}));

  // Above much of the land, which must stay dry.
  spec_.mutable_water()->set_level(45);
  ExpectLakesAt({-500, 100}, {500, 100}, 150);
  EXPECT_EQ(Load()->WaterLevel({-500, 100}), 45);
}

TEST_F(WaterTest, PolygonsInDegreesPlaceTheCityAndKeepTheirIslands) {
  JsonList lake;
  lake.Add(
      Feature("", "Polygon", Text("[", Circle({30, 0}, 0.002), ",", Circle({30, 0}, 0.001), "]")));
  Put(spec_.mutable_water()->mutable_mask(), "a.json", Collection(lake));
  EXPECT_NEAR(FindOrigin(spec_, *this)->value_or(LonLat{}).lon, 30, 1e-7);
  const auto terrain = Load();
  EXPECT_FALSE(Wet(*terrain, {100, 0}));
  EXPECT_TRUE(Wet(*terrain, {120, 0}));
  EXPECT_TRUE(Wet(*terrain, {0, -210}));
  EXPECT_FALSE(Wet(*terrain, {0, -230}));
  EXPECT_EQ(terrain->Height({5000, 0}), 0);
  spec_.mutable_water()->set_mask_size(500);
  EXPECT_THAT(Error(), HasSubstr("only a mask that is a picture"));
}

}  // namespace
}  // namespace citygen
