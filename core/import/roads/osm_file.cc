#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/import/files/plain_text.h"
#include "core/import/roads/osm_ways.h"
#include "core/import/roads/road_file.h"

namespace citygen {
namespace {

// Five million nodes, with room for the ways and for the junctions that they share.
constexpr size_t kMostRoadPoints = 8'000'000;

// A part for each run of points that have places. Returns whether all had.
bool AddRoad(const OsmObject& way, RoadFile& roads) {
  RoadFile::Way part = {{},
                        Lowered(Trimmed(way.tag("highway"))),
                        IsAffirmed(way.tag("tunnel")),
                        IsAffirmed(way.tag("bridge"))};
  const auto finish = [&] {
    if (part.points.size() > 1) roads.ways.push_back(part);
    part.points.clear();
  };
  bool whole = !way.points.empty();
  for (const OsmObject::Point& point : way.points) {
    whole = whole && point.place;
    point.place ? part.points.push_back(*point.place) : finish();
  }
  finish();
  return whole;
}

// Why a file gives no road, if that is not a matter of classes.
std::string ExplainNoRoads(const OsmWays& read, const RoadFile& roads) {
  if (!read.remark.empty())
    return Text("the download failed; its remark is: ", OneLine(read.remark));
  if (!read.ways.empty()) {
    return Text("its ", read.ways.size(),
                " roads come without their nodes, and so have no coordinates. End an Overpass "
                "query with `out geom;` or with `(._;>;); out;`");
  }
  if (read.deleted > 0) return Text("its ", read.deleted, " roads are all marked as deleted");
  if (read.untagged == 0 || !roads.left_out.empty()) return "";
  return Text("it has no roads, and ", read.untagged,
              " ways without tags. Overpass leaves tags out under `out skel` and `out ids`");
}

}  // namespace

absl::StatusOr<RoadFile> ReadOsm(std::string_view bytes, const char* format,
                                 const std::set<std::string>& classes) {
  const std::string_view name = format;
  RoadFile roads;
  const auto wanted = [&](const OsmObject& way) {
    const std::string road_class = Lowered(Trimmed(way.tag("highway")));
    if (road_class.empty() || SameLetters(way.tag("area"), "yes")) return false;
    if (!classes.contains(road_class) && !way.deleted) ++roads.left_out[AsUtf8(road_class)];
    return classes.contains(road_class);
  };
  ASSIGN_OR_RETURN(const OsmWays read, ReadOsmWays(bytes,
                                                   name == "pbf"    ? FileFormat::kOsmPbf
                                                   : name == "json" ? FileFormat::kOsmJson
                                                                    : FileFormat::kOsmXml,
                                                   wanted, kMostRoadPoints));
  size_t unplaced = 0;
  for (const OsmObject& way : read.ways) {
    const size_t before = roads.ways.size();
    if (!AddRoad(way, roads)) ++(roads.ways.size() > before ? roads.clipped : unplaced);
  }
  if (const std::string why = roads.ways.empty() ? ExplainNoRoads(read, roads) : ""; !why.empty())
    return absl::InvalidArgumentError(why);
  if (!read.remark.empty()) {
    roads.notes.push_back(Text("Warning: the download is probably incomplete. Its remark is: ",
                               OneLine(read.remark)));
  }
  if (read.deleted > 0)
    roads.notes.push_back(Text("Left out ", read.deleted, " ways that are marked as deleted."));
  if (unplaced > 0)
    roads.notes.push_back(Text("Left out ", unplaced, " ways whose nodes are not in the file."));
  return roads;
}

}  // namespace citygen
