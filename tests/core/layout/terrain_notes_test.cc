#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "tests/core/layout/fixture.h"

namespace citygen {
namespace {

using testing::HasSubstr;
using testing::Not;

std::string Feature(const char* height, const char* type, const std::string& coordinates) {
  return absl::StrFormat(
      R"({"type": "Feature", "properties": {"ele": %s}, "geometry": {"type": "%s", "coordinates": %s}})",
      height, type, coordinates);
}

// A square round the origin.
std::string Pond(const char* height, int reach) {
  return Feature(
      height, "Polygon",
      absl::StrFormat(
          "[[[-%1$d, -%1$d], [%1$d, -%1$d], [%1$d, %1$d], [-%1$d, %1$d], [-%1$d, -%1$d]]]", reach));
}

std::string Broken() { return Feature("15", "LineString", "[[10, 50], [10, null]]"); }

std::string NotesOn(const char* terrain, const std::vector<std::string>& features) {
  const NewCity city =
      Make(absl::StrFormat(R"({"size": 1000, "terrain": %s})", terrain),
           R"({"type": "FeatureCollection", "features": [)" + absl::StrJoin(features, ",") + "]}");
  return absl::StrJoin(city.summary.notes(), " ");
}

TEST(TerrainNotesTest, CountContoursWithoutAShapeOrAHeight) {
  constexpr char kTerrain[] = R"({"contours": {"file": {"path": "lines.geojson"}}})";
  EXPECT_THAT(NotesOn(kTerrain, {Pond("10", 900), Pond("20", 300)}), Not(HasSubstr("malformed")));
  EXPECT_THAT(NotesOn(kTerrain, {Pond("10", 900), Broken(), Pond("null", 600), Pond("20", 300)}),
              HasSubstr(R"(2 features of "lines.geojson" whose geometry or height is missing)"));
}

TEST(TerrainNotesTest, CountWaterWithoutAShape) {
  constexpr char kTerrain[] = R"({"water": {"mask": {"path": "lakes.geojson"}}})";
  EXPECT_THAT(NotesOn(kTerrain, {Pond("null", 200)}), Not(HasSubstr("malformed")));
  EXPECT_THAT(NotesOn(kTerrain, {Pond("null", 200), Broken()}),
              HasSubstr(R"(1 features of "lakes.geojson" whose geometry is missing)"));
}

}  // namespace
}  // namespace citygen
