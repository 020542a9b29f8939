#include <sys/inotify.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <future>

#include "core/base/append.h"
#include "core/import/gis/vector_file.h"
#include "tests/core/terrain/fixture.h"

namespace citygen {
namespace {

using ::testing::HasSubstr;

constexpr char kLine[] = R"("geometry":{"type":"LineString","coordinates":[[9,50],[9.1,50]]})";

class GdalFileTest : public TerrainTest {
 protected:
  // On a thread whose GDAL the fixture has not used.
  absl::StatusOr<VectorFile> ReadVectors(std::string text) {
    Put(&file_, "a.geojson", std::move(text));
    return std::async(std::launch::async, [&] { return ReadVectorFile(file_, *this); }).get();
  }

  absl::StatusOr<VectorFile> ReadLineIn(const std::string& system) {
    return ReadVectors(Text(R"({"type":"Feature","crs":{"type":"name","properties":{"name":)",
                            JsonString{system}, "}},", kLine, "}"));
  }

  v1::AssetRef file_;
};

TEST_F(GdalFileTest, ACoordinateSystemOpensNoFileThatItNames) {
  const std::string path = Text(testing::TempDir(), "citygen-grid-", getpid());
  std::ofstream(path) << "private";
  const int events = inotify_init1(IN_NONBLOCK);
  ASSERT_GE(inotify_add_watch(events, path.c_str(), IN_OPEN), 0);
  const auto was_opened = [&] {
    std::array<char, 4096> bytes{};
    return read(events, bytes.data(), bytes.size()) > 0;
  };
  const std::string shifted = "+proj=longlat +ellps=GRS80 +nadgrids=";
  for (const std::string& system :
       {path, "+init=" + path + ":1", shifted + path, Text(shifted, "a/../../../../..", path),
        shifted + std::filesystem::relative(path).string(), "+proj=tinshift +file=" + path}) {
    ReadLineIn(system).IgnoreError();
    EXPECT_FALSE(was_opened()) << system;
  }
  Put(file_.add_companions(), "a.prj",
      Text(R"(GEOGCS["a",DATUM["b",SPHEROID["c",6378137,298],EXTENSION["PROJ4_GRIDS",")", path,
           R"("]],PRIMEM["d",0],UNIT["degree",0.0174532925199433]])"));
  ReadLineIn(R"(LOCAL_CS["none",UNIT["metre",1]])").IgnoreError();
  EXPECT_FALSE(was_opened());

  EXPECT_TRUE(std::ifstream(path).good() && was_opened());
  close(events);
  std::filesystem::remove(path);
}

TEST_F(GdalFileTest, ProjsOwnGridsStillShiftADatum) {
  const VectorFile file = ReadLineIn("+proj=longlat +ellps=bessel +nadgrids=BETA2007.gsb").value();
  EXPECT_NEAR(file.bounds.min.x, 9 - 0.001, 0.0002);
}

TEST_F(GdalFileTest, AFeatureHoldsOnlyTheFieldsThatItSets) {
  JsonList features;
  for (int i = 0; i < 100; ++i) {
    features.Add(R"({"type":"Feature","properties":{"tag)", i, R"(":"yes"},)", kLine, "}");
  }
  const VectorFile file =
      ReadVectors(Text(R"({"type":"FeatureCollection")", features.Member("features"), "}")).value();
  const size_t field = std::ranges::find(file.fields, "tag7") - file.fields.begin();
  EXPECT_EQ(file.features[7].values.size(), 1);
  EXPECT_EQ(file.features[7].value(field), "yes");
  EXPECT_EQ(file.features[8].value(field), "");
}

TEST_F(GdalFileTest, LargeGeoJsonMustBeAListOfFeatures) {
  std::string text = Text(R"({"type":"Feature",)", kLine, "}");
  text.resize(20'000'000, ' ');
  EXPECT_TRUE(ReadVectors(text).ok());
  EXPECT_THAT(ReadVectors(text + " ").status().ToString(), HasSubstr("over 20 MB"));
}

TEST_F(GdalFileTest, AVastFeatureIsNotCalledDamaged) {
  std::string text = R"({"type":"FeatureCollection","features":[{"type":"Feature","geometry":)"
                     R"({"type":"LineString","coordinates":[[0,0])";
  for (int i = 0; i < 1'300'000; ++i) text += ",[1,1]";
  EXPECT_THAT(ReadVectors(text + "]}}]}").status().ToString(), HasSubstr("a million points"));
}

TEST_F(GdalFileTest, RefusesTwoCompanionsOfOneKind) {
  Put(file_.add_companions(), "a.prj", "one");
  Put(file_.add_companions(), "b.PRJ", "two");
  EXPECT_THAT(ReadLineIn("EPSG:4326").status().ToString(), HasSubstr("are .prj files"));
}

}  // namespace
}  // namespace citygen
