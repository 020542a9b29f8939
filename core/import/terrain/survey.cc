#include "core/import/terrain/survey.h"

#include "citygen/v1/terrain.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/import/terrain/height_unit.h"
#include "core/import/terrain/land_source.h"
#include "core/import/terrain/water_mask.h"

namespace citygen {
namespace {

// Metres of a cropped source that are kept round the city, for it to grow into.
constexpr double kLeastMargin = 1000;

absl::StatusOr<TerrainSurvey> Survey(const v1::Terrain& spec, const LandSource* source,
                                     const AssetSource& assets) {
  TerrainSurvey survey = source != nullptr ? source->Survey() : TerrainSurvey{};
  if (survey.extent && survey.extent->empty()) return MissesData(LandFileOf(spec));
  if (spec.has_georeference()) survey.origin = GeoreferenceOf(spec);
  if (!survey.origin && spec.water().has_mask()) {
    ASSIGN_OR_RETURN(const MaskSurvey mask, SurveyMask(spec.water(), assets));
    survey.origin = mask.place;
  }
  return survey;
}

void SetCrop(const Box& city, v1::Crop& crop) {
  const Box box = city.Grown(std::max(kLeastMargin, Length(city.size()) / 4));
  crop.set_min_x(std::floor(box.min.x));
  crop.set_min_y(std::floor(box.min.y));
  crop.set_max_x(std::ceil(box.max.x));
  crop.set_max_y(std::ceil(box.max.y));
}

}  // namespace

absl::StatusOr<TerrainSurvey> SurveyTerrain(const v1::Terrain& spec, const AssetSource& assets) {
  ASSIGN_OR_RETURN(const std::unique_ptr<LandSource> source, OpenLandSource(spec, assets));
  return Survey(spec, source.get(), assets);
}

absl::StatusOr<std::optional<LonLat>> FindOrigin(const v1::Terrain& spec,
                                                 const AssetSource& assets) {
  if (spec.has_georeference()) return GeoreferenceOf(spec);
  ASSIGN_OR_RETURN(const TerrainSurvey survey, SurveyTerrain(spec, assets));
  return survey.origin;
}

absl::StatusOr<std::vector<std::string>> FitTerrain(const Box& city, const AssetSource& assets,
                                                    v1::Terrain& spec) {
  ASSIGN_OR_RETURN(const std::unique_ptr<LandSource> source, OpenLandSource(spec, assets));
  ASSIGN_OR_RETURN(const TerrainSurvey survey, Survey(spec, source.get(), assets));
  if (survey.extent && !survey.extent->Meets(city)) return MissesData(LandFileOf(spec));
  if (survey.origin) {
    spec.mutable_georeference()->set_longitude(survey.origin->lon);
    spec.mutable_georeference()->set_latitude(survey.origin->lat);
  }
  std::vector<std::string> notes;
  const auto note = [&](size_t count, const v1::AssetRef& file, const char* what) {
    if (count == 0) return;
    notes.push_back(Text("Left out ", count, " features of ", Quote(file.path()), " whose ", what,
                         " is missing or malformed."));
  };
  note(survey.left_out, LandFileOf(spec), "geometry or height");
  if (!survey.note.empty()) notes.push_back(survey.note);
  if (survey.likely_unit) {
    if (spec.has_contours()) spec.mutable_contours()->set_unit(FootOf(*survey.likely_unit));
    if (spec.has_height_map()) spec.mutable_height_map()->set_unit(FootOf(*survey.likely_unit));
    notes.push_back(Text(Quote(LandFileOf(spec).path()),
                         " is drawn in feet and names no unit for its heights, so they are taken "
                         "to be in feet too. If they are metres, give --height-unit m."));
  }
  bool large = source != nullptr && source->is_large();
  if (spec.water().has_mask()) {
    ASSIGN_OR_RETURN(const MaskSurvey mask, SurveyMask(spec.water(), assets));
    note(mask.left_out, spec.water().mask(), "geometry");
    if (!mask.note.empty()) notes.push_back(mask.note);
    if (!mask.has_scale && !survey.extent) spec.mutable_water()->set_mask_size(city.size().x);
    // A map of water may cover a whole country.
    large = large || mask.has_scale;
  }
  if (large && !spec.has_crop()) SetCrop(city, *spec.mutable_crop());
  return notes;
}

}  // namespace citygen
