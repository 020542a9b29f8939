#include "core/import/gis/vector_file.h"

#include <ogr_api.h>

#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/geometry/predicates.h"
#include "core/import/gis/gdal_file.h"

namespace citygen {
namespace {

constexpr size_t kMostPoints = 20'000'000;
// GDAL spends time on every field of every feature, set or not.
constexpr int64_t kMostValues = 1'000'000'000;
// About a millimetre, and far coarser than the differences between machines.
constexpr double kStepsPerDegree = 1e8;

void AddPaths(OGRGeometryH geometry, VectorFile::Feature& feature) {
  const OGRwkbGeometryType type = OGR_GT_Flatten(OGR_G_GetGeometryType(geometry));
  feature.area = feature.area || type == wkbPolygon;
  if (type != wkbLineString && type != wkbLinearRing) {
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); ++i) {
      AddPaths(OGR_G_GetGeometryRef(geometry, i), feature);
    }
    return;
  }
  std::vector<Vec3> path(OGR_G_GetPointCount(geometry));
  if (path.size() < 2) return;
  constexpr int kStride = sizeof(Vec3);
  OGR_G_GetPoints(geometry, &path[0].x, kStride, &path[0].y, kStride, &path[0].z, kStride);
  if (feature.area && path.front() != path.back()) path.push_back(path.front());
  feature.paths.push_back(std::move(path));
}

absl::StatusOr<VectorFile> ReadFeatures(GdalFile& file, OGRLayerH layer) {
  VectorFile read;
  OGRFeatureDefnH schema = OGR_L_GetLayerDefn(layer);
  const int fields = OGR_FD_GetFieldCount(schema);
  for (int i = 0; i < fields; ++i) {
    read.fields.emplace_back(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(schema, i)));
  }
  if (fields * OGR_L_GetFeatureCount(layer, /*bForce=*/FALSE) > kMostValues) {
    return file.Fault("its features times its fields are over 1,000 million; drop some fields");
  }
  size_t points = 0;
  using Record = std::unique_ptr<void, decltype(&OGR_F_Destroy)>;
  while (const Record record{OGR_L_GetNextFeature(layer), OGR_F_Destroy}) {
    RETURN_IF_ERROR(file.Check());
    OGRGeometryH geometry = OGR_F_GetGeometryRef(record.get());
    VectorFile::Feature feature;
    if (geometry != nullptr) AddPaths(geometry, feature);
    read.shapeless += geometry == nullptr;
    if (feature.paths.empty()) continue;
    for (const std::vector<Vec3>& path : feature.paths) {
      points += path.size();
      for (const Vec3& p : path) {
        if (!(Length(p) < 1e9)) return file.Fault("it has a coordinate that is not on Earth");
        read.bounds.Add(p.xy());
      }
    }
    if (points > kMostPoints) return file.Fault("it has over 20 million points; crop it");
    for (int i = 0; i < fields; ++i) {
      if (OGR_F_IsFieldSetAndNotNull(record.get(), i) == 0) continue;
      feature.values.emplace_back(i, OGR_F_GetFieldAsString(record.get(), i));
    }
    read.features.push_back(std::move(feature));
  }
  RETURN_IF_ERROR(file.Check());
  return read;
}

bool Place(const Crs& crs, VectorFile& read) {
  read.placed = true;
  read.bounds = {};
  std::vector<Vec2> places;
  for (VectorFile::Feature& feature : read.features) {
    for (std::vector<Vec3>& path : feature.paths) {
      places.resize(path.size());
      std::ranges::transform(path, places.begin(), &Vec3::xy);
      crs.ToLonLat(places);
      for (size_t i = 0; i < path.size(); ++i) {
        path[i].x = RoundToWhole(places[i].x * kStepsPerDegree) / kStepsPerDegree;
        path[i].y = RoundToWhole(places[i].y * kStepsPerDegree) / kStepsPerDegree;
        read.bounds.Add(path[i].xy());
      }
    }
  }
  return FitsDegrees(read.bounds);
}

}  // namespace

const std::string& VectorFile::Feature::value(size_t field) const {
  static const auto* none = new std::string;
  const auto found = std::ranges::lower_bound(values, field, {}, [](auto& v) { return v.first; });
  return found != values.end() && found->first == field ? found->second : *none;
}

bool IsVectorFile(const v1::AssetRef& file, const AssetSource& assets) {
  const std::string extension = ExtensionOf(file);
  if (extension == ".shp" || extension == ".geojson" || extension == ".json") return true;
  const absl::StatusOr<AssetView> content = assets.View(file);
  if (!content.ok() || extension == ".r16" || extension == ".hgt") return false;
  const std::string head = DecodeText(content->bytes.substr(0, 64));
  return head.starts_with('{') || content->bytes.starts_with(std::string_view("\0\0\x27\x0a", 4));
}

absl::StatusOr<VectorFile> ReadVectorFile(const v1::AssetRef& file, const AssetSource& assets) {
  ASSIGN_OR_RETURN(const auto opened, GdalFile::Open(file, assets, GdalFile::Kind::kVector));
  OGRLayerH layer = GDALDatasetGetLayer(opened->dataset(), 0);
  ASSIGN_OR_RETURN(VectorFile read, ReadFeatures(*opened, layer));
  ASSIGN_OR_RETURN(std::unique_ptr<Crs> crs, opened->FindCrs(OGR_L_GetSpatialRef(layer)));
  if (read.features.empty()) return read;
  // GeoJSON is in degrees by definition, but people write metres in it; and a shapefile that has
  // lost its .prj is in degrees if it would otherwise be no larger than a room.
  const bool fits = FitsDegrees(read.bounds);
  if (crs != nullptr && crs->in_degrees() && !fits) crs = nullptr;
  if (crs == nullptr && fits && Length(read.bounds.size()) < 5) crs = Crs::OfEpsg(4326);
  if (crs != nullptr && !Place(*crs, read)) {
    return opened->Fault("its coordinates do not fit its coordinate system");
  }
  return read;
}

}  // namespace citygen
