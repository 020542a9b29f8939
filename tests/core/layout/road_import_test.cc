#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/geometry/portable_math.h"
#include "core/network/centre_line.h"
#include "core/terrain/projection.h"
#include "tests/core/layout/fixture.h"

namespace citygen {
namespace {

using testing::HasSubstr;

// A map drawn in plan metres. It starts as a ring road round a square 1,200 m across.
class Map {
 public:
  Map() { Way({{-600, -600}, {600, -600}, {600, 600}, {-600, 600}, {-600, -600}}); }

  Map& Way(const Polyline& points, const char* road_class = "primary", const char* tag = "oneway") {
    osm_ways_ += absl::StrFormat(R"(<way id="%d"><tag k="highway" v="%s"/><tag k="%s" v="yes"/>)",
                                 ++id_, road_class, tag);
    std::vector<std::string> places;
    for (const Vec2 p : points) {
      const LonLat place = Projection({10, 50}).ToLonLat(p);
      // A point at the origin stands for a node that was clipped away.
      if (p != Vec2{})
        osm_nodes_ += absl::StrFormat(R"(<node id="%d" lon="%.7f" lat="%.7f"/>)", id_ + 1,
                                      place.lon, place.lat);
      osm_ways_ += absl::StrFormat(R"(<nd ref="%d"/>)", ++id_);
      places.push_back(absl::StrFormat("[%.7f, %.7f]", place.lon, place.lat));
    }
    osm_ways_ += "</way>";
    features_.push_back(absl::StrFormat(
        R"({"type": "Feature", "properties": {"HIGHWAY": "%s"}, "geometry": {"type": "LineString", "coordinates": [%s]}})",
        road_class, absl::StrJoin(places, ",")));
    return *this;
  }

  // Ways before their nodes, as in an unsorted file.
  std::string Osm() const {
    return R"(<?xml version="1.0" encoding="UTF-8"?><osm version="0.6">)" + osm_ways_ + osm_nodes_ +
           "</osm>";
  }
  std::string GeoJson() const {
    return R"({"type": "FeatureCollection", "features": [)" + absl::StrJoin(features_, ",") + "]}";
  }

 private:
  int id_ = 0;
  std::string osm_nodes_;
  std::string osm_ways_;
  std::vector<std::string> features_;
};

std::string Recipe(const char* options = "", const char* path = "map.osm") {
  return absl::StrFormat(R"({"roads": {%s "file": {"path": "%s"}}})", options, path);
}

std::string Notes(const NewCity& city) { return absl::StrJoin(city.summary.notes(), " "); }

double DistanceToRoads(const CityModel& model, Vec2 p) {
  double distance = kInfinity;
  for (const auto& road : model.roads())
    distance = std::min(distance, NearestPlace(road->points, p).distance);
  return distance;
}

TEST(RoadImportTest, KeepsCoursesWidthsAndThePlaceInEveryFormat) {
  Map map;
  map.Way({{-600, 0}, {-100, 200}, {600, 0}}, "tertiary")
      .Way({{50, -600}, {50, 600}}, "residential");
  for (const NewCity& city :
       {Make(Recipe(), map.Osm()), Make(Recipe("", "map.geojson"), map.GeoJson())}) {
    EXPECT_EQ(city.model.cells().size(), 2);
    EXPECT_LT(DistanceToRoads(city.model, {-350, 100}), 1);
    EXPECT_EQ(
        std::ranges::count(city.model.roads(), 9, [](const auto& road) { return road->width; }), 1);
    EXPECT_NEAR(city.model.settings().terrain().georeference().latitude(), 50, 1e-4);
    EXPECT_THAT(Notes(city), HasSubstr("1 \"residential\""));
  }
  EXPECT_EQ(Make(Recipe(R"("classes": ["Primary", "tertiary", "residential"],)"), map.Osm())
                .model.cells()
                .size(),
            4);
}

TEST(RoadImportTest, SaysThatItLeftOutAFeatureWithAMalformedLine) {
  EXPECT_THAT(Notes(Make(Recipe("", "map.geojson"), Map().GeoJson())),
              testing::Not(HasSubstr("malformed")));
  for (const char* point : {"[10, null]", "[10]", "null"}) {
    std::string text = Map().GeoJson();
    text.insert(
        text.size() - 2,
        absl::StrFormat(
            R"(, {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[10, 50], %s]}})",
            point));
    EXPECT_THAT(Notes(Make(Recipe("", "map.geojson"), text)),
                HasSubstr("1 features whose geometry is missing or malformed"));
  }
}

TEST(RoadImportTest, ARoadTooLongToBeOneIsDivided) {
  Map map;
  map.Way({{600, 600}, {40'000, 600}, {40'000, 40'000}, {10'000, 40'000}});
  const CityModel model = Make(Recipe(), map.Osm()).model;
  double length = 0;
  for (const auto& road : model.roads()) length += PolylineLength(road->points);
  EXPECT_NEAR(length, 4 * 1200 + 2 * 39'400 + 30'000, 200);
  EXPECT_EQ(model.cells().size(), 1);
  EXPECT_EQ(model.outside().walks.size(), 1);
}

TEST(RoadImportTest, DualCarriagewaysBecomeOneRoadAndTheirCrossingOneJunction) {
  Map map;
  for (const double side : {-11, 11})
    map.Way({{-600, side}, {600, side}}).Way({{side, 600}, {side, -600}});
  const NewCity city = Make(Recipe(), map.Osm());
  EXPECT_EQ(city.model.cells().size(), 4);
  EXPECT_EQ(city.model.node_count(), 5);
  EXPECT_LT(DistanceToRoads(city.model, {300, 0}), 1);
  EXPECT_THAT(Notes(city), HasSubstr("parallel carriageways"));
}

TEST(RoadImportTest, ARoundaboutBecomesAJunction) {
  for (const double radius : {8, 15, 22, 30}) {
    Map map;
    Polyline circle;
    for (int i = 0; i <= 16; ++i) circle.push_back(Direction(i * kPi / 8) * radius);
    for (int i = 0; i < 16; i += 4) map.Way({circle[i], circle[i] * (600 / radius)});
    const CityModel model = Make(Recipe(), map.Way(circle).Osm()).model;
    EXPECT_EQ(model.cells().size(), 4) << radius;
    EXPECT_EQ(model.node_count(), 5) << radius;
  }
}

TEST(RoadImportTest, FlyoversMeetTheGroundAndLongTunnelsAreLeftOut) {
  const auto cells = [](const char* tag) {
    return Make(Recipe(),
                Map().Way({{-600, 0}, {600, 0}}).Way({{0, -600}, {0, 600}}, "motorway", tag).Osm())
        .model.cells()
        .size();
  };
  EXPECT_EQ(cells("bridge"), 4);
  EXPECT_EQ(cells("tunnel"), 2);
}

TEST(RoadImportTest, ReadsUtf16ThatCallsItselfUtf8) {
  std::string wide = "\xff\xfe";
  for (const char letter : Map().Osm()) wide += {letter, 0};
  EXPECT_EQ(Make(Recipe(), wide).model.cells().size(), 1);
}

TEST(RoadImportTest, AClippedWayKeepsItsParts) {
  const NewCity city =
      Make(Recipe(), Map().Way({{-600, 0}, {-200, 0}, {}, {200, 0}, {600, 0}}).Osm());
  EXPECT_EQ(city.model.cells().size(), 1);
  EXPECT_LT(DistanceToRoads(city.model, {300, 0}), 1);
  EXPECT_THAT(Notes(city), HasSubstr("1 clipped"));
}

TEST(RoadImportTest, ErrorsNameTheCauseAndTheOptionThatHelps) {
  const std::string osm = Map().Osm();
  EXPECT_THAT(ErrorOf(Recipe(R"("classes": ["trunk"],)"), osm),
              HasSubstr("--classes from 1 \"primary\""));
  EXPECT_THAT(ErrorOf(Recipe(R"("bounds": {"west": 1, "east": 2, "south": 1, "north": 2},)"), osm),
              HasSubstr("no road lies inside (--bbox)"));
  EXPECT_THAT(
      ErrorOf(Recipe(R"("bounds": {"west": 10, "east": 11, "south": 49, "north": 51},)"), osm),
      HasSubstr("enclose nothing"));
  for (size_t size = 0; size < osm.size(); size += 23) {
    EXPECT_THAT(ErrorOf(Recipe(), osm.substr(0, size)), HasSubstr("\"map.osm\""));
  }
}

}  // namespace
}  // namespace citygen
