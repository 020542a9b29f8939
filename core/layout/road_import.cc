#include "core/layout/road_import.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/geometry/predicates.h"
#include "core/import/roads/road_file.h"
#include "core/import/terrain/survey.h"
#include "core/layout/carriageways.h"
#include "core/layout/tidy.h"
#include "core/layout/tunnels.h"

namespace citygen {
namespace {

constexpr double kDefaultMergeDistance = 30;  // Metres, as are those below.
constexpr double kLongestUnderpass = 200;
constexpr double kMaxExtent = 100'000;
constexpr double kMaxTotalLength = 10'000'000;

// The classes that are kept by default, with their widths from kerb to kerb.
constexpr std::pair<const char*, double> kWidths[] = {
    {"motorway", 22}, {"trunk", 18}, {"primary", 14}, {"secondary", 11}, {"tertiary", 9}};

double WidthOf(const std::string& road_class) {
  for (const auto& [name, width] : kWidths) {
    if (road_class == name) return width;
  }
  return road_class.empty() ? 14 : 7;
}

std::set<std::string> Classes(const v1::RoadImport& spec) {
  std::set<std::string> classes;
  for (const std::string& name : spec.classes())
    classes.insert(absl::AsciiStrToLower(absl::StripAsciiWhitespace(name)));
  if (!classes.empty()) return classes;
  for (const auto& [name, width] : kWidths) classes.insert(name);
  return classes;
}

// The commonest, with their counts.
std::string ListClasses(const std::map<std::string, size_t>& counts) {
  std::vector<std::pair<std::string, size_t>> sorted(counts.begin(), counts.end());
  std::ranges::stable_sort(sorted, std::greater(), [](const auto& entry) { return entry.second; });
  std::vector<std::string> parts;
  for (size_t i = 0; i < std::min<size_t>(sorted.size(), 8); ++i) {
    parts.push_back(absl::StrFormat("%d %s", sorted[i].second, Quote(sorted[i].first)));
  }
  return absl::StrJoin(parts, ", ") + (sorted.size() > parts.size() ? " and others" : "");
}

Box BoundsOf(const RoadFile& file) {
  Box bounds;
  for (const RoadFile::Way& way : file.ways) bounds.Add(Bounds(way.points));
  return bounds;
}

// Cuts the ways off at the edges of `box`. Returns whether anything went.
bool Clip(const Box& box, RoadFile& file) {
  const Box bounds = BoundsOf(file);
  std::vector<RoadFile::Way> parts;
  for (const RoadFile::Way& way : file.ways) {
    bool continuing = false;
    for (size_t i = 1; i < way.points.size(); ++i) {
      const Vec2 a = way.points[i - 1];
      const Vec2 b = way.points[i];
      double enter = 0;
      double leave = 1;
      for (const auto axis : {&Vec2::x, &Vec2::y}) {
        if (a.*axis == b.*axis) continue;
        const auto [low, high] = std::minmax({(box.min.*axis - a.*axis) / (b.*axis - a.*axis),
                                              (box.max.*axis - a.*axis) / (b.*axis - a.*axis)});
        enter = std::max(enter, low);
        leave = std::min(leave, high);
      }
      const bool inside = enter < leave && box.Meets(Box::Of(a, b));
      if (inside && !continuing)
        parts.push_back({{Lerp(a, b, enter)}, way.road_class, way.tunnel, way.bridge});
      if (inside) parts.back().points.push_back(Lerp(a, b, leave));
      continuing = inside && leave == 1;
    }
  }
  file.ways = std::move(parts);
  return !box.Contains(bounds.min) || !box.Contains(bounds.max);
}

absl::Status ClipToBounds(const v1::GeoBounds& bounds, RoadFile& file) {
  if (!file.placed)
    return absl::InvalidArgumentError(
        "roads.bounds: the file does not know its place on the globe; use --size");
  // Any other box with its west greater than its east has them the wrong way round.
  const bool across = bounds.west() - bounds.east() > 180;
  const Box box = {{bounds.west(), bounds.south()},
                   {bounds.east() + (across ? 360 : 0), bounds.north()}};
  if (box.size().x <= 0 || box.size().y <= 0) {
    return absl::InvalidArgumentError(
        "roads.bounds: west must be less than east, unless the box lies across 180 degrees, and "
        "south less than north");
  }
  const Box all = BoundsOf(file);
  // Each way goes to the box's side of the 180th meridian, in one piece.
  for (RoadFile::Way& way : file.ways) {
    double near = box.centre().x;
    for (Vec2& p : way.points) near = p.x -= 360 * std::round((p.x - near) / 360);
  }
  Clip(box, file);
  if (!file.ways.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError(
      absl::StrFormat("roads.bounds: no road lies inside (--bbox); the file spans longitudes %.4f "
                      "to %.4f and latitudes %.4f to %.4f",
                      all.min.x, all.max.x, all.min.y, all.max.y));
}

void MoveToPlan(v1::Terrain& terrain, RoadFile& file) {
  const auto move = [&](auto to_plan) {
    for (RoadFile::Way& way : file.ways)
      std::ranges::transform(way.points, way.points.begin(), to_plan);
  };
  const Box bounds = BoundsOf(file);
  if (!file.placed) {
    // Coordinates near the origin are taken to be the plan's own.
    if (Length(bounds.centre()) > kMaxExtent) move([&](Vec2 p) { return p - bounds.centre(); });
    return;
  }
  if (!terrain.has_georeference()) {
    // The middle of bounds that span the date line is on the far side of the globe.
    const Vec2 centre = bounds.size().x > 180 ? file.ways[0].points[0] : bounds.centre();
    terrain.mutable_georeference()->set_longitude(
        RoundToWhole(std::remainder(centre.x, 360) * 1e5) / 1e5);
    terrain.mutable_georeference()->set_latitude(RoundToWhole(centre.y * 1e5) / 1e5);
  }
  const Projection projection(
      {terrain.georeference().longitude(), terrain.georeference().latitude()});
  move([&](Vec2 p) { return projection.ToPlan({p.x, p.y}); });
}

absl::Status ClipToSite(const v1::CityRecipe& recipe, const v1::Terrain& terrain,
                        const AssetSource& assets, RoadFile& file, v1::RecipeSummary& summary) {
  if (recipe.has_size() && Clip(Box{{}, {}}.Grown(recipe.size() / 2), file)) {
    summary.add_notes(absl::StrFormat("Cut the roads to the middle %g m.", recipe.size()));
  }
  if (file.ways.empty())
    return absl::InvalidArgumentError(
        "size: no road lies so near the middle; raise --size, or choose a part with --bbox");
  ASSIGN_OR_RETURN(const TerrainSurvey survey, SurveyTerrain(terrain, assets));
  if (survey.extent && Clip(*survey.extent, file))
    summary.add_notes("Cut the roads off at the edge of the terrain.");
  if (survey.extent && file.ways.empty()) {
    return absl::InvalidArgumentError(
        "roads: they miss the terrain, which is of another place; give a --terrain that covers "
        "them, or none");
  }
  const Box bounds = BoundsOf(file);
  double length = 0;
  for (const RoadFile::Way& way : file.ways) length += PolylineLength(way.points);
  if (!(length <= kMaxTotalLength) || std::max(bounds.size().x, bounds.size().y) > kMaxExtent) {
    return absl::ResourceExhaustedError(
        absl::StrFormat("roads: %.0f km of road over %.0f by %.0f km are more than the %g km over "
                        "%g by %g km allowed; choose a part with --bbox or --size",
                        length / 1000, bounds.size().x / 1000, bounds.size().y / 1000,
                        kMaxTotalLength / 1000, kMaxExtent / 1000, kMaxExtent / 1000));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Sketch> ImportRoads(const v1::CityRecipe& recipe, const AssetSource& assets,
                                   v1::Terrain& terrain, v1::RecipeSummary& summary) {
  const v1::RoadImport& spec = recipe.roads();
  const auto note = [&](size_t count, const absl::FormatSpec<size_t>& format) {
    if (count > 0) summary.add_notes(absl::StrFormat(format, count));
  };
  ASSIGN_OR_RETURN(RoadFile file, ReadRoadFile(spec.file(), Classes(spec), assets, spec.layer()));
  if (file.ways.empty()) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "roads.file: %s has no roads%s", Quote(spec.file().path()),
        file.left_out.empty() ? ""
                              : " of the classes asked for; choose with --classes from " +
                                    ListClasses(file.left_out)));
  }
  note(file.ways.size(), "Read %d ways.");
  for (const std::string& sentence : file.notes) summary.add_notes(sentence);
  if (!file.left_out.empty())
    summary.add_notes("Left out ways of other classes: " + ListClasses(file.left_out) + ".");
  note(file.shapeless, "Left out %d features whose geometry is missing or malformed.");
  note(file.clipped, "Kept what the file has of %d clipped ways.");
  if (spec.has_bounds()) RETURN_IF_ERROR(ClipToBounds(spec.bounds(), file));
  MoveToPlan(terrain, file);
  RETURN_IF_ERROR(ClipToSite(recipe, terrain, assets, file, summary));
  note(RemoveLongTunnels(kLongestUnderpass, file.ways), "Left out %d tunnels.");
  note(
      std::ranges::count_if(file.ways, [](const auto& way) { return way.tunnel || way.bridge; }),
      "Laid %d bridges and underpasses on the ground, with a junction wherever they cross a road.");

  std::vector<Carriageway> lines;
  lines.reserve(file.ways.size());
  for (RoadFile::Way& way : file.ways)
    lines.push_back({std::move(way.points), WidthOf(way.road_class)});
  const double distance = spec.has_merge_distance() ? spec.merge_distance() : kDefaultMergeDistance;
  double merged_length = 0;
  TidyCounts counts;
  ASSIGN_OR_RETURN(Sketch sketch,
                   Tidy(MergeCarriageways(lines, distance, merged_length), distance, counts));
  if (merged_length > 100)
    summary.add_notes(
        absl::StrFormat("Merged away %.1f km of parallel carriageways.", merged_length / 1000));
  note(counts.junctions, "Merged %d junctions into near ones.");
  note(counts.islands, "Closed %d roundabouts and traffic islands.");
  note(counts.stubs, "Left out %d short dead ends.");
  return sketch;
}

}  // namespace citygen
