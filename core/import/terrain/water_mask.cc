#include "core/import/terrain/water_mask.h"

#include "citygen/v1/terrain.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/geometry/polygon.h"
#include "core/import/gis/vector_file.h"
#include "core/import/terrain/land_source.h"
#include "core/import/terrain/siting.h"
#include "core/import/terrain/wire_members.h"
#include "core/terrain/regions.h"

namespace citygen {
namespace {

// Polygons are drawn this finely, in metres, or in this many samples across.
constexpr double kFinestMaskSpacing = 2;
constexpr double kMaskSamplesAcross = 1500;
// Past a grid's edge its distances stay as they are there, so the edge must be beyond any bank.
constexpr double kLandMargin = 600;

// By the even-odd rule.
void FillPolygon(const Polygon& rings, Field& wet) {
  std::vector<std::pair<int, double>> crossings;
  const auto first_at = [](double position, int size) {
    return static_cast<int>(std::clamp<double>(std::ceil(position), 0, size));
  };
  for (const Ring& ring : rings) {
    for (size_t i = 0; i + 1 < ring.size(); ++i) {
      const Vec2 a = wet.ToGrid(ring[i]);
      const Vec2 b = wet.ToGrid(ring[i + 1]);
      const int end = first_at(std::max(a.y, b.y), wet.grid.height);
      for (int row = first_at(std::min(a.y, b.y), wet.grid.height); row < end; ++row) {
        crossings.emplace_back(row, Lerp(a.x, b.x, (row - a.y) / (b.y - a.y)));
      }
    }
  }
  std::ranges::sort(crossings);
  for (size_t i = 0; i + 1 < crossings.size(); i += 2) {
    float* row = &wet.grid.At(0, crossings[i].first);
    std::fill(row + first_at(crossings[i].second, wet.grid.width),
              row + first_at(crossings[i + 1].second, wet.grid.width), 1.0F);
  }
}

absl::StatusOr<VectorFile> ReadWaterLayer(const v1::Water& spec, const AssetSource& assets) {
  return ReadVectorFile(
      spec.mask(), assets,
      {spec.mask_layer(),
       "--water-layer (terrain.water.maskLayer)",
       true,
       {"water", "lake", "river", "sea", "ocean", "hydro", "wasser", "gewaesser"}});
}

absl::StatusOr<Field> ReadPolygons(const v1::Water& spec, const std::optional<LonLat>& origin,
                                   const std::optional<Box>& part, const AssetSource& assets) {
  const v1::AssetRef& mask = spec.mask();
  ASSIGN_OR_RETURN(const VectorFile file, ReadWaterLayer(spec, assets));
  const Projection projection(origin.value_or(LonLat{}));
  std::vector<Polygon> polygons;
  Box bounds;
  for (const VectorFile::Feature& feature : file.features) {
    if (!feature.area) continue;
    Polygon& polygon = polygons.emplace_back();
    for (const std::vector<Vec3>& path : feature.paths) {
      if (path.front().xy() != path.back().xy()) continue;
      Ring& ring = polygon.emplace_back();
      for (const Vec3& p : path)
        ring.push_back(file.placed ? projection.ToPlan({p.x, p.y}) : p.xy());
      bounds.Add(Bounds(ring));
    }
  }
  if (bounds.empty()) return FileFault(mask, "it has no polygons; a line has no width to flood");
  bounds = bounds.Grown(kLandMargin);
  if (part) bounds = Overlap(bounds, *part);
  if (bounds.empty()) return MissesData(mask);
  const double spacing = std::sqrt(bounds.size().x * bounds.size().y) / kMaskSamplesAcross;
  Field wet = Field::Over(bounds, std::max(kFinestMaskSpacing, spacing), 0);
  for (const Polygon& polygon : polygons) FillPolygon(polygon, wet);
  return wet;
}

absl::StatusOr<Field> ReadRaster(const v1::Water& spec, const TerrainSurvey& land,
                                 const std::optional<Box>& part, const AssetSource& assets) {
  ASSIGN_OR_RETURN(const RasterFile raster, RasterFile::Open(spec.mask(), assets));
  ASSIGN_OR_RETURN(std::optional<Siting> siting, Siting::Own(raster));
  const Vec2 centre = land.extent ? land.extent->centre() : Vec2{};
  if (spec.has_mask_size()) {
    siting = Siting::Sized(raster, spec.mask_size(), centre);
  } else if (!siting && land.extent) {
    siting = Siting::Sized(raster, land.extent->size().x, centre);
  }
  if (!siting) {
    return FileFault(spec.mask(),
                     "it has no scale. Give its width with --water-size (terrain.water.maskSize)");
  }
  if (land.origin) siting->SetOrigin(*land.origin);
  const std::optional<Window> window = siting->WindowOf(part);
  if (!window) return MissesData(spec.mask());
  ASSIGN_OR_RETURN(const Grid grid, raster.Read(*window, [](const RasterPixel& p) {
    const float brightness = (p.red + p.green + p.blue) * p.opacity;
    return brightness > 0 && brightness < 1e30F ? brightness : 0;
  }));
  return siting->Lay(grid, *window, part);
}

absl::StatusOr<MaskSurvey> SurveyMaskInPlace(const v1::Water& spec, const AssetSource& assets) {
  if (IsVectorFile(spec.mask(), assets)) {
    ASSIGN_OR_RETURN(const VectorFile file, ReadWaterLayer(spec, assets));
    if (!file.placed) return MaskSurvey{std::nullopt, true, file.shapeless, file.note};
    return MaskSurvey{LonLat{file.Middle().x, file.Middle().y}, true, file.shapeless, file.note};
  }
  if (!spec.mask_layer().empty()) {
    return absl::InvalidArgumentError(
        "terrain.water.maskLayer (--water-layer): only a vector file has layers");
  }
  if (spec.has_mask_size()) return MaskSurvey{std::nullopt, true};
  ASSIGN_OR_RETURN(const RasterFile raster, RasterFile::Open(spec.mask(), assets));
  ASSIGN_OR_RETURN(const std::optional<Siting> siting, Siting::Own(raster));
  return siting ? MaskSurvey{siting->place(), true} : MaskSurvey{};
}

absl::StatusOr<Field> ReadWetness(const v1::Water& spec, const TerrainSurvey& land,
                                  const std::optional<Box>& part, const AssetSource& assets) {
  return IsVectorFile(spec.mask(), assets) ? ReadPolygons(spec, land.origin, part, assets)
                                           : ReadRaster(spec, land, part, assets);
}

const IsolatedReader<MaskSurvey, v1::Water> kMaskSurveyor("mask survey", SurveyMaskInPlace);
const IsolatedReader<Field, v1::Water, TerrainSurvey, std::optional<Box>> kMaskReader("mask",
                                                                                      ReadWetness);

}  // namespace

absl::StatusOr<MaskSurvey> SurveyMask(const v1::Water& spec, const AssetSource& assets) {
  return kMaskSurveyor(spec.mask(), spec, assets);
}

absl::StatusOr<Field> ReadShoreDistances(const v1::Water& spec, const TerrainSurvey& land,
                                         const std::optional<Box>& part,
                                         const AssetSource& assets) {
  ASSIGN_OR_RETURN(Field field, kMaskReader(spec.mask(), spec, land, part, assets));
  std::vector<float>& values = field.grid.values;
  // Half way, so that a mask of 0 and 1 serves as well as one of black and white.
  const auto [darkest, brightest] = std::ranges::minmax(values);
  if (darkest == brightest) {
    return FileFault(spec.mask(), Text("it shows no ", brightest > 0 ? "land" : "water",
                                       " round the city; in a picture, water is white on black"));
  }
  Marks wet = {field.grid.width};
  for (const float value : values) wet.set.push_back(value > (darkest + brightest) / 2.0);
  const std::vector<int32_t> water = FindNearest(wet);
  const std::vector<int32_t> shore = FindNearest(wet.Inverted());
  for (size_t i = 0; i < values.size(); ++i) {
    const double samples = Distance(wet.Position(i), wet.Position((wet.set[i] ? shore : water)[i]));
    values[i] = static_cast<float>((wet.set[i] ? 0.5 - samples : samples - 0.5) * field.spacing);
  }
  return field;
}

}  // namespace citygen
