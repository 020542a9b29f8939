#include "core/import/terrain/land_source.h"

#include "citygen/v1/terrain.pb.h"
#include "core/import/gis/gdal_file.h"

namespace citygen {

OpenedLand OpenLandSource(const v1::Terrain& spec, const AssetSource& assets) {
  if (spec.has_height_map()) return OpenHeightMap(spec.height_map(), GeoreferenceOf(spec), assets);
  if (spec.has_contours()) return OpenContours(spec.contours(), GeoreferenceOf(spec), assets);
  if (spec.has_contour_drawing()) return OpenContourDrawing(spec.contour_drawing(), assets);
  return nullptr;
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
