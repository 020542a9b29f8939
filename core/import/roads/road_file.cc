#include "core/import/roads/road_file.h"

#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "citygen/v1/asset.pb.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/import/gis/vector_file.h"

namespace citygen {
namespace {

std::optional<size_t> FindColumn(const VectorFile& file, std::initializer_list<const char*> names) {
  for (const char* name : names) {
    for (size_t i = 0; i < file.fields.size(); ++i) {
      if (absl::EqualsIgnoreCase(file.fields[i], name)) return i;
    }
  }
  return std::nullopt;
}

// A way that was joined from several may list their classes, as "['primary', 'secondary']".
std::string FirstWord(std::string_view value) {
  const auto in_word = [](char c) { return absl::ascii_isalpha(c) || c == '_'; };
  const auto* start = std::ranges::find_if(value, in_word);
  return absl::AsciiStrToLower(std::string(start, std::find_if_not(start, value.end(), in_word)));
}

// As UTF-8 without its declaration, which an editor that changes the encoding leaves as it was.
std::string PlainXml(std::string_view bytes) {
  std::string text = DecodeText(bytes);
  const size_t end = text.find("?>");
  if (text.starts_with("<?xml") && end != std::string::npos) text.erase(0, end + 2);
  return text;
}

RoadFile FromVectors(const VectorFile& file, const std::set<std::string>& classes) {
  auto class_column = FindColumn(file, {"highway", "fclass"});
  // These names are used for much else, so they count only if they hold a class.
  for (const char* name : {"class", "type"}) {
    const auto column = FindColumn(file, {name});
    if (!class_column && column && std::ranges::any_of(file.features, [&](const auto& feature) {
          return classes.contains(FirstWord(feature.value(*column)));
        })) {
      class_column = column;
    }
  }
  const auto tunnel_column = FindColumn(file, {"tunnel"});
  const auto bridge_column = FindColumn(file, {"bridge"});
  RoadFile roads = {.placed = file.placed, .shapeless = file.shapeless};
  for (const VectorFile::Feature& feature : file.features) {
    if (feature.area) continue;
    const auto value = [&](std::optional<size_t> column) {
      return column ? feature.value(*column) : "";
    };
    const std::string road_class = FirstWord(value(class_column));
    if (class_column && !classes.contains(road_class)) {
      ++roads.left_out[road_class.empty() ? "no class" : road_class];
      continue;
    }
    for (const auto& path : feature.paths) {
      RoadFile::Way way = {
          {}, road_class, IsAffirmed(value(tunnel_column)), IsAffirmed(value(bridge_column))};
      for (const Vec3 p : path) way.points.push_back(p.xy());
      if (way.points.size() > 1) roads.ways.push_back(std::move(way));
    }
  }
  return roads;
}

}  // namespace

bool IsAffirmed(std::string_view value) {
  const std::string word = absl::AsciiStrToLower(std::string(value));
  return !word.empty() && word != "no" && word != "f" && word != "false" && word != "0" &&
         word != "building_passage";
}

absl::StatusOr<RoadFile> ReadRoadFile(const v1::AssetRef& file,
                                      const std::set<std::string>& classes,
                                      const AssetSource& assets) {
  ASSIGN_OR_RETURN(const AssetView view, assets.View(file));
  const std::string head = DecodeText(view.bytes.substr(0, 256));
  const bool pbf = absl::StrContains(std::string(view.bytes.substr(0, 16)), "OSMHeader");
  absl::StatusOr<RoadFile> roads = absl::InvalidArgumentError(
      view.bytes.empty()
          ? "it is empty"
          : "it is not an .osm, .osm.pbf, GeoJSON or shapefile; if it is compressed, unpack it");
  if (pbf) {
    roads = ReadOsm(view.bytes, "pbf", classes);
  } else if (absl::StartsWith(absl::StripLeadingAsciiWhitespace(head), "<")) {
    roads = view.bytes.starts_with(head) ? ReadOsm(view.bytes, "xml", classes)
                                         : ReadOsm(PlainXml(view.bytes), "xml", classes);
  } else if (IsVectorFile(file, assets)) {
    ASSIGN_OR_RETURN(const VectorFile vectors, ReadVectorFile(file, assets));
    return FromVectors(vectors, classes);
  }
  if (roads.ok()) return roads;
  return absl::Status(roads.status().code(), absl::StrCat("roads.file: ", Quote(file.path()), ": ",
                                                          roads.status().message()));
}

}  // namespace citygen
