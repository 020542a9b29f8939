#include "core/import/roads/road_file.h"

#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "citygen/v1/asset.pb.h"
#include "core/base/append.h"
#include "core/base/status.h"
#include "core/base/status_macros.h"
#include "core/import/files/file_name.h"
#include "core/import/files/input_file.h"
#include "core/import/files/plain_text.h"
#include "core/import/gis/vector_file.h"
#include "core/import/isolation/isolated_reader.h"

namespace citygen {

template <>
inline constexpr auto kWireMembers<RoadFile::Way> = std::tuple(&RoadFile::Way::points,
                                                               &RoadFile::Way::road_class,
                                                               &RoadFile::Way::tunnel,
                                                               &RoadFile::Way::bridge);
template <>
inline constexpr auto kWireMembers<RoadFile> = std::tuple(&RoadFile::placed, &RoadFile::ways,
                                                          &RoadFile::left_out, &RoadFile::clipped,
                                                          &RoadFile::shapeless, &RoadFile::notes);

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

// GDAL's reader of OpenStreetMap keeps the tags that get no field in one, as "key"=>"value".
std::string_view OtherTag(std::string_view tags, std::string_view key) {
  const std::string start = Text("\"", key, "\"=>\"");
  const size_t at = tags.find(start);
  if (at == std::string_view::npos) return {};
  tags.remove_prefix(at + start.size());
  return tags.substr(0, tags.find('"'));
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
  const auto tags_column = FindColumn(file, {"other_tags"});
  RoadFile roads = {.placed = file.placed, .shapeless = file.shapeless};
  if (!file.note.empty()) roads.notes.push_back(file.note);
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
    const auto is = [&](std::optional<size_t> column, std::string_view key) {
      return IsAffirmed(column ? value(column) : OtherTag(value(tags_column), key));
    };
    for (const auto& path : feature.paths) {
      RoadFile::Way way = {
          {}, road_class, is(tunnel_column, "tunnel"), is(bridge_column, "bridge")};
      for (const Vec3 p : path) way.points.push_back(p.xy());
      if (way.points.size() > 1) roads.ways.push_back(std::move(way));
    }
  }
  return roads;
}

absl::StatusOr<RoadFile> ReadRoads(const v1::AssetRef& file, const std::vector<std::string>& names,
                                   const std::string& layer, const AssetSource& assets) {
  const std::set<std::string> classes(names.begin(), names.end());
  const LayerWish wish = {
      layer, "--roads-layer (roads.layer)", false, {"road", "street", "highway", "strasse"}};
  // The name of a compressed .json does not tell GeoJSON from Overpass's.
  if (!IsVectorFile(file, assets) || ExtensionOf(StemOf(file.path())) == ".json") {
    ASSIGN_OR_RETURN(const InputFile input, OpenOnly(file, assets, FileKind::kMap));
    const FileFormat::Id format = input.format.id;
    if (input.format.kind() == FileKind::kMap) {
      if (!layer.empty())
        return FileFault(file, Text("only a vector file has layers: ", wish.option));
      absl::StatusOr<RoadFile> roads = ReadOsm(input.content.bytes,
                                               format == FileFormat::kOsmPbf    ? "pbf"
                                               : format == FileFormat::kOsmJson ? "json"
                                                                                : "xml",
                                               classes);
      RETURN_IF_ERROR(WithFileName(file, roads.status()));
      return roads;
    }
    if (input.format.kind() != FileKind::kVector) {
      return FileFault(file, input.format.Refusal("an .osm, .osm.pbf, Overpass JSON, GeoJSON, "
                                                  "shapefile, GeoPackage, FlatGeobuf or KML file"));
    }
  }
  ASSIGN_OR_RETURN(const VectorFile vectors, ReadVectorFile(file, assets, wish));
  return FromVectors(vectors, classes);
}

const IsolatedReader<RoadFile, v1::AssetRef, std::vector<std::string>, std::string> kRoadReader(
    "roads", ReadRoads);

}  // namespace

bool IsAffirmed(std::string_view value) {
  const std::string word = Lowered(Trimmed(value));
  // Some databases have -1 for true, and far less for no data.
  if (double number = 0; absl::SimpleAtod(word, &number)) return number > 0 || number == -1;
  constexpr std::string_view kDenials[] = {"",      "-",      "?",       "f",
                                           "false", "falsch", "faux",    "n",
                                           "n/a",   "na",     "nee",     "nein",
                                           "nej",   "no",     "non",     "none",
                                           "null",  "<null>", "unknown", "building_passage"};
  return std::ranges::count(kDenials, word) == 0;
}

absl::StatusOr<RoadFile> ReadRoadFile(const v1::AssetRef& file,
                                      const std::set<std::string>& classes,
                                      const AssetSource& assets, const std::string& layer) {
  absl::StatusOr<RoadFile> roads =
      kRoadReader(file, file, {classes.begin(), classes.end()}, layer, assets);
  if (roads.ok()) return roads;
  return Prefixed("roads.file: ", roads.status());
}

}  // namespace citygen
