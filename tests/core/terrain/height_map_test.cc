#include "core/import/gis/picture.h"
#include "core/import/terrain/height_image.h"
#include "tests/core/terrain/fixture.h"

namespace citygen {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

// 30 m pixels round (500000, 5000000) of UTM zone 32, which is at 9 E, 45.153477 N.
constexpr std::array<double, 6> kUtm = {500000 - 960, 30, 0, 5000000 + 960, 0, -30};

double Ramp(int column, int row, int) { return 100 + 3 * column - 1.5 * row; }

// The same ramp, on a plan whose origin is the middle of 64 pixels of 30 m.
double RampAt(Vec2 p) { return 100 + 3 * (31.5 + p.x / 30) - 1.5 * (31.5 - p.y / 30); }

class HeightMapTest : public TerrainTest {
 protected:
  void Scale(double size, double min, double max) {
    spec_.mutable_height_map()->set_size(size);
    spec_.mutable_height_map()->mutable_heights()->set_min(min);
    spec_.mutable_height_map()->mutable_heights()->set_max(max);
  }
  void ExpectRamp(double tolerance) {
    const auto terrain = Load();
    for (const Vec2 p : {Vec2{0, 0}, {610, 20}, {-35, 700}, {-500, -655}}) {
      EXPECT_NEAR(terrain->Height(p), RampAt(p), tolerance) << p.x << ", " << p.y;
    }
  }
};

TEST_F(HeightMapTest, ReadsRawSamplesNorthRowFirst) {
  std::string bytes;
  for (int i = 0; i < 64 * 64; ++i) {
    const auto sample = static_cast<int>(100 * Ramp(i % 64, i / 64, 0));
    bytes += {static_cast<char>(sample & 255), static_cast<char>(sample >> 8)};
  }
  UseHeightMap("land.R16", bytes);
  Scale(1920, 0, 655.35);
  ExpectRamp(1e-3);
  EXPECT_EQ(Load()->Height({5000, 0}), Load()->Height({9e6, 0}));
}

TEST_F(HeightMapTest, EightBitsShowNoTerraces) {
  // Each grey level is 20 pixels wide and 2 m high: a slope of 1%.
  const auto steps = [](int column, int, int) { return std::round(column / 20.0); };
  UseHeightMap("a.png", TestRaster{"PNG", "Byte", 400, 40, 1, steps}.Bytes());
  Scale(4000, 0, 510);
  const auto terrain = Load();
  for (int x = -1500; x < 1500; x += 7) {
    const double slope = terrain->Height({x + 1.0, 0}) - terrain->Height({1.0 * x, 0});
    ASSERT_NEAR(slope, 0.01, 0.002) << x;
    ASSERT_NEAR(terrain->Height({1.0 * x, 0}), (x + 1995) / 100.0, 1) << x;
  }
}

TEST_F(HeightMapTest, PlacesAProjectedGeoTiff) {
  UseHeightMap("É land.TIF", TestRaster{.value = Ramp, .transform = kUtm, .epsg = 32632}.Bytes());
  ExpectRamp(0.1);
  ASSERT_TRUE(FitTerrain(Box::Of({-500, -500}, {500, 500}), *this, spec_).ok());
  EXPECT_NEAR(spec_.georeference().longitude(), 9, 1e-6);
  EXPECT_NEAR(spec_.georeference().latitude(), 45.153477, 1e-6);
}

TEST_F(HeightMapTest, LinesUpWithPlacesGivenInDegrees) {
  const auto spike = [](int column, int row, int) { return column == 50 && row == 10 ? 90.5 : 0; };
  UseHeightMap(
      "a.tif",
      TestRaster{.value = spike, .transform = {{-51.25, 0.001, 0, -30, 0, -0.001}}, .epsg = 4326}
          .Bytes());
  spec_.mutable_georeference()->set_longitude(-51.23);
  spec_.mutable_georeference()->set_latitude(-30.05);
  const Vec2 top = Projection({-51.23, -30.05}).ToPlan({-51.1995, -30.0105});
  const auto terrain = Load();
  for (const Vec2 step : {Vec2{50, 0}, {-50, 0}, {0, 50}, {0, -50}}) {
    EXPECT_GT(terrain->Height(top), terrain->Height(top + step));
  }
}

TEST_F(HeightMapTest, FillsVoidsWhetherDeclaredOrNot) {
  for (const double mark : {-500.0, -9999.0, -32768.0, std::nan("")}) {
    const auto holed = [&](int column, int row, int) {
      return std::abs(column - 32) < 9 && std::abs(row - 30) < 7 ? mark : Ramp(column, row, 0);
    };
    UseHeightMap("a.tif", TestRaster{.value = holed, .transform = kUtm, .no_data = -500}.Bytes());
    ExpectRamp(0.5);
  }
}

TEST_F(HeightMapTest, FillsVoidsInAFileOfSeveralBands) {
  const auto holed = [](int column, int row, int) {
    return std::abs(column - 32) < 9 && std::abs(row - 30) < 7 ? -500 : Ramp(column, row, 0);
  };
  const TestRaster raster = {.bands = 3, .value = holed, .transform = kUtm, .no_data = -500};
  UseHeightMap("a.tif", raster.Bytes());
  ExpectRamp(0.5);
}

TEST_F(HeightMapTest, ReadsAsciiGridsHoweverTheyWereSaved) {
  const std::string text =
      TestRaster{.driver = "AAIGrid", .value = Ramp, .transform = kUtm}.Bytes();
  std::string crlf;
  std::string utf16 = "\xff\xfe";
  for (const char c : text) {
    crlf += c == '\n' ? "\r\n" : std::string(1, c);
    utf16 += {c, '\0'};
  }
  for (const std::string& bytes : {text, "\xef\xbb\xbf" + crlf, utf16}) {
    UseHeightMap("a.asc", bytes);
    ExpectRamp(1e-3);
  }
}

TEST_F(HeightMapTest, PlacesAnSrtmTileByItsName) {
  std::string bytes;
  for (int i = 0; i < 1201 * 1201; ++i) bytes += {1, static_cast<char>(i / 1201 / 8)};
  UseHeightMap("copy of s34w059.HGT", bytes);
  ASSERT_TRUE(FitTerrain(Box::Of({-500, -500}, {500, 500}), *this, spec_).ok());
  EXPECT_NEAR(spec_.georeference().longitude(), -58.5, 1e-6);
  EXPECT_NEAR(spec_.georeference().latitude(), -33.5, 1e-6);
  EXPECT_NEAR(Load()->Height({}), 256 + 75, 1);
  UseHeightMap("tile.hgt", bytes);
  EXPECT_THAT(Error(), HasSubstr("N43E007"));
}

TEST_F(HeightMapTest, DecodesWebTiles) {
  const auto colour = [](int, int, int band) { return std::array{129, 144, 128}[band]; };
  v1::HeightMap& map = UseHeightMap("a.png", TestRaster{"PNG", "Byte", 32, 32, 3, colour}.Bytes());
  map.set_tile("12/2132/1493");
  EXPECT_THAT(Error(), HasSubstr("--encoding"));
  map.set_encoding(v1::HEIGHT_ENCODING_TERRAIN_RGB);
  EXPECT_THAT(Error(), HasSubstr("the other --encoding"));
  map.set_encoding(v1::HEIGHT_ENCODING_TERRARIUM);
  EXPECT_EQ(Load()->Height({10, 20}), 400.5);
  const TerrainSurvey survey = *SurveyTerrain(spec_, *this);
  EXPECT_NEAR(survey.origin.value_or(LonLat{}).lon, 2132.5 / 4096 * 360 - 180, 1e-6);
  EXPECT_NEAR(survey.extent.value_or(Box{}).size().x, 7080, 20);

  const auto rgb = [](int, int, int band) { return std::array{1, 150, 68}[band]; };
  UseHeightMap("a.png", TestRaster{"PNG", "Byte", 32, 32, 3, rgb}.Bytes());
  map.set_encoding(v1::HEIGHT_ENCODING_TERRAIN_RGB);
  EXPECT_NEAR(Load()->Height({}), 400.4, 1e-3);
}

TEST_F(HeightMapTest, ReadsOnlyTheCitysPartOfAVastRaster) {
  // 14 GB, were it decoded.
  UseHeightMap(
      "a.tif",
      TestRaster{
          .width = 60000, .height = 60000, .transform = {{47e4, 1, 0, 503e4, 0, -1}}, .epsg = 32632}
          .Bytes());
  EXPECT_THAT(Error(), HasSubstr("too many to decode"));
  ASSERT_TRUE(FitTerrain(Box::Of({-100, -100}, {100, 100}), *this, spec_).ok());
  EXPECT_EQ(Error(), "");
}

TEST_F(HeightMapTest, RefusesAVastPictureFromItsHeader) {
  // Declares 50,000 by 50,000 pixels, and holds none.
  using namespace std::string_literals;
  const std::string png =
      "\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\xc3\x50\0\0\xc3\x50\x08\0\0\0\0\x6e\xc4\x62\x16"
      "\0\0\0\0IDAT\x35\xaf\x06\x1e\0\0\0\0IEND\xae\x42\x60\x82"s;
  const v1::HeightMap& map = UseHeightMap("a.png", png);
  Scale(1000, 0, 10);
  EXPECT_THAT(Error(), HasSubstr("50000 by 50000 pixels it is too large"));
  EXPECT_FALSE(ReadPicture(map.file(), *this).ok());
}

TEST_F(HeightMapTest, RefusesEveryTruncation) {
  const auto small = [](const char* driver, const char* type) {
    return TestRaster{driver, type, 8, 8, 1, Ramp, kUtm}.Bytes();
  };
  for (const auto& [name, bytes] :
       {std::pair{"a.png", small("PNG", "UInt16")}, {"a.tif", small("GTiff", "Float32")}}) {
    for (size_t size = 0; size <= bytes.size(); ++size) {
      UseHeightMap(name, bytes.substr(0, size));
      Scale(1000, 0, 10);
      ASSERT_EQ(Error().find(name) == std::string::npos, size == bytes.size()) << name << size;
    }
  }
  const std::string text = small("AAIGrid", "Int16");
  UseHeightMap("a.asc", text.substr(0, text.size() - 20));
  EXPECT_THAT(Error(), HasSubstr("cut short"));
  UseHeightMap("a.r16", std::string(1000, 'x'));
  EXPECT_THAT(Error(), HasSubstr("cut short"));
}

TEST_F(HeightMapTest, NamesTheOptionsThatGiveAScale) {
  v1::HeightMap& map = UseHeightMap("a.png", TestRaster{"PNG", "UInt16", 8, 8, 1, Ramp}.Bytes());
  EXPECT_THAT(Error(), AllOf(HasSubstr("no scale"), HasSubstr("--terrain-size")));
  map.set_size(1000);
  EXPECT_THAT(Error(), HasSubstr("--heights"));
}

TEST_F(HeightMapTest, RefusesTwoScales) {
  v1::HeightMap& map = UseHeightMap("a.png", TestRaster{"PNG", "UInt16", 8, 8, 1, Ramp}.Bytes());
  map.set_size(1000);
  map.set_tile("12/2132/1493");
  EXPECT_THAT(Error(), HasSubstr("a size or a tile"));
  map.clear_tile();
  map.mutable_heights()->set_max(100);
  map.set_encoding(v1::HEIGHT_ENCODING_TERRARIUM);
  EXPECT_THAT(Error(), HasSubstr("heights or an encoding"));
}

TEST_F(HeightMapTest, RefusesACityThatMissesIt) {
  UseHeightMap("a.tif", TestRaster{.value = Ramp, .transform = kUtm, .epsg = 32632}.Bytes());
  for (const LonLat place : {LonLat{9.1, 45.15}, {-171, -45.15}}) {
    spec_.mutable_georeference()->set_longitude(place.lon);
    spec_.mutable_georeference()->set_latitude(place.lat);
    EXPECT_THAT(FitTerrain(Box::Of({-500, -500}, {500, 500}), *this, spec_).status().ToString(),
                HasSubstr("nothing where the city lies"));
  }
}

TEST_F(HeightMapTest, OpensNoFormatThatNamesOtherFiles) {
  UseHeightMap("a.tif", R"(<VRTDataset rasterXSize="2" rasterYSize="2">
      <VRTRasterBand dataType="Byte" band="1"/></VRTDataset>)");
  Scale(1000, 0, 10);
  EXPECT_THAT(Error(), HasSubstr("it is not a PNG"));
}

TEST_F(HeightMapTest, ReadsBackWhatIsExported) {
  Field field = Field::Over(Box::Of({-960, -960}, {960, 960}), 30, 0);
  for (int i = 0; i < 64 * 64; ++i)
    field.grid.values[i] = static_cast<float>(Ramp(i % 64, i / 64, 0));
  const HeightImage image(field);
  UseHeightMap("a.png", *image.Png());
  ExpectRamp(0.01);
  UseHeightMap("a.tif", *image.GeoTiff(Projection({9, 45})));
  ExpectRamp(0.01);
  EXPECT_NEAR(FindOrigin(spec_, *this)->value_or(LonLat{}).lat, 45, 1e-7);
}

}  // namespace
}  // namespace citygen
