#include "core/terrain/survey.h"

#include "citygen/v1/terrain.pb.h"

namespace citygen {

absl::StatusOr<TerrainSurvey> SurveyTerrain(const v1::Terrain& spec, const AssetSource&) {
  TerrainSurvey survey;
  if (spec.has_georeference()) {
    survey.origin = {spec.georeference().longitude(), spec.georeference().latitude()};
  }
  return survey;
}

absl::Status FitTerrain(const Box&, const AssetSource& assets, v1::Terrain& spec) {
  return SurveyTerrain(spec, assets).status();
}

}  // namespace citygen
