#include "core/import/terrain/land_source.h"

#include "citygen/v1/terrain.pb.h"
#include "core/base/status_macros.h"
#include "core/import/files/file_name.h"
#include "core/import/terrain/wire_members.h"

namespace citygen {

namespace {

OpenedLand OpenInPlace(const v1::Terrain& spec, const AssetSource& assets) {
  if (spec.has_height_map()) return OpenHeightMap(spec.height_map(), GeoreferenceOf(spec), assets);
  if (spec.has_contours()) return OpenContours(spec.contours(), GeoreferenceOf(spec), assets);
  if (spec.has_contour_drawing()) return OpenContourDrawing(spec.contour_drawing(), assets);
  return nullptr;
}

// The survey, and whether the source is large.
using LandFacts = std::tuple<TerrainSurvey, bool>;

absl::StatusOr<LandFacts> SurveyLand(const v1::Terrain& spec, const AssetSource& assets) {
  ASSIGN_OR_RETURN(const std::unique_ptr<LandSource> source, OpenInPlace(spec, assets));
  return LandFacts(source->Survey(), source->is_large());
}

absl::StatusOr<Field> ReadLand(const v1::Terrain& spec, const std::optional<Box>& part,
                               const double& water_level, const AssetSource& assets) {
  ASSIGN_OR_RETURN(const std::unique_ptr<LandSource> source, OpenInPlace(spec, assets));
  return source->Read(part, water_level);
}

const IsolatedReader<LandFacts, v1::Terrain> kLandSurveyor("land survey", SurveyLand);
const IsolatedReader<Field, v1::Terrain, std::optional<Box>, double> kLandReader("land", ReadLand);

// Stands for a source that only child processes open.
class IsolatedLand final : public LandSource {
 public:
  IsolatedLand(v1::Terrain spec, const AssetSource& assets, LandFacts facts)
      : spec_(std::move(spec)), assets_(assets), facts_(std::move(facts)) {}

  TerrainSurvey Survey() const override { return std::get<TerrainSurvey>(facts_); }
  bool is_large() const override { return std::get<bool>(facts_); }
  absl::StatusOr<Field> Read(const std::optional<Box>& part, double water_level) const override {
    return kLandReader(LandFileOf(spec_), spec_, part, water_level, assets_);
  }

 private:
  v1::Terrain spec_;
  const AssetSource& assets_;
  LandFacts facts_;
};

}  // namespace

OpenedLand OpenLandSource(const v1::Terrain& spec, const AssetSource& assets) {
  const bool has_file = spec.has_height_map() || spec.has_contours() || spec.has_contour_drawing();
  if (!has_file || !isolation::RunsInChild(/*fragile=*/false)) return OpenInPlace(spec, assets);
  ASSIGN_OR_RETURN(LandFacts facts, kLandSurveyor(LandFileOf(spec), spec, assets));
  return std::make_unique<IsolatedLand>(spec, assets, std::move(facts));
}

const v1::AssetRef& LandFileOf(const v1::Terrain& spec) {
  if (spec.has_height_map()) return spec.height_map().file();
  return spec.has_contours() ? spec.contours().file() : spec.contour_drawing().file();
}

std::optional<LonLat> GeoreferenceOf(const v1::Terrain& spec) {
  if (!spec.has_georeference()) return std::nullopt;
  return LonLat{spec.georeference().longitude(), spec.georeference().latitude()};
}

void Flood(Grid& heights, double level) {
  constexpr double kLeastDepth = 0.5;
  // A height that was scaled from a whole number may miss the level by a rounding error.
  constexpr double kSlack = 1e-3;
  for (float& height : heights.values) {
    if (height <= level + kSlack)
      height = std::min(height, static_cast<float>(level - kLeastDepth));
  }
}

absl::Status MissesData(const v1::AssetRef& file) {
  return FileFault(file,
                   "it has nothing where the city lies. Use a file of the same place as the roads, "
                   "or move the city (--centre, --bbox, terrain.georeference, terrain.crop)");
}

}  // namespace citygen
