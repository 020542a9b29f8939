#include "core/import/gis/vector_file.h"

#include <ogr_api.h>

#include "citygen/v1/asset.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/geometry/predicates.h"
#include "core/import/files/plain_text.h"
#include "core/import/gis/vector_layers.h"

namespace citygen {
namespace {

constexpr size_t kMostPoints = 20'000'000;
// GDAL spends time on every field of every feature, set or not.
constexpr double kMostValues = 1e9;
// About a millimetre, and far coarser than the differences between machines.
constexpr double kStepsPerDegree = 1e8;

void AddPaths(OGRGeometryH geometry, VectorFile::Feature& feature) {
  const OGRwkbGeometryType type = OGR_GT_Flatten(OGR_G_GetGeometryType(geometry));
  if (OGR_GT_IsNonLinear(type) != 0) {
    OGRGeometryH straightened = OGR_G_GetLinearGeometry(geometry, 0, nullptr);
    if (straightened != nullptr) AddPaths(straightened, feature);
    OGR_G_DestroyGeometry(straightened);
    return;
  }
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

absl::StatusOr<VectorFile> ReadFeatures(GdalFile& file, OGRLayerH layer, size_t& points) {
  VectorFile read;
  OGRFeatureDefnH schema = OGR_L_GetLayerDefn(layer);
  const int fields = OGR_FD_GetFieldCount(schema);
  for (int i = 0; i < fields; ++i) {
    read.fields.emplace_back(OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(schema, i)));
  }
  const auto count = static_cast<double>(OGR_L_GetFeatureCount(layer, /*bForce=*/FALSE));
  if (fields * count > kMostValues) {
    return file.Fault("its features times its fields are over 1,000 million; drop some fields");
  }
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

absl::StatusOr<VectorFile> ReadLayer(const VectorLayer& layer, size_t& points) {
  GdalFile& file = *layer.file;
  OGRSpatialReferenceH system = OGR_L_GetSpatialRef(layer.handle);
  ASSIGN_OR_RETURN(VectorFile read, ReadFeatures(file, layer.handle, points));
  ASSIGN_OR_RETURN(std::unique_ptr<Crs> crs, file.FindCrs(system));
  if (read.features.empty()) return read;
  read.height_unit = file.FindHeightUnit(system);
  // GeoJSON is in degrees by definition, but people write metres in it; and a shapefile that has
  // lost its .prj is in degrees if it would otherwise be no larger than a room.
  const bool fits = FitsDegrees(read.bounds);
  if (crs != nullptr && crs->in_degrees() && !fits) crs = nullptr;
  if (crs == nullptr && fits && Length(read.bounds.size()) < 5) crs = Crs::OfEpsg(4326);
  if (crs == nullptr) return read;
  read.plan_unit = crs->plan_unit();
  if (!Place(*crs, read)) return file.Fault("its coordinates do not fit its coordinate system");
  return read;
}

// Fields of one name become one.
void AddLayer(VectorFile layer, VectorFile& all) {
  std::vector<size_t> places;
  for (const std::string& field : layer.fields) {
    places.push_back(std::ranges::find(all.fields, Lowered(field), Lowered) - all.fields.begin());
    if (places.back() == all.fields.size()) all.fields.push_back(field);
  }
  for (VectorFile::Feature& feature : layer.features) {
    for (auto& value : feature.values) value.first = places[value.first];
    std::ranges::sort(feature.values);
    all.features.push_back(std::move(feature));
  }
  all.bounds.Add(layer.bounds);
}

}  // namespace

const std::string& VectorFile::Feature::value(size_t field) const {
  static const auto* none = new std::string;
  const auto found = std::ranges::lower_bound(values, field, {}, [](auto& v) { return v.first; });
  return found != values.end() && found->first == field ? found->second : *none;
}

Vec2 VectorFile::Middle() const {
  if (!placed || bounds.size().x <= 180) return bounds.centre();
  Box turned;
  for (const Feature& feature : features) {
    for (const std::vector<Vec3>& path : feature.paths) {
      for (const Vec3& p : path) turned.Add(Vec2{p.x < 0 ? p.x + 360 : p.x, p.y});
    }
  }
  if (turned.size().x > 180) return bounds.centre();
  return {std::remainder(turned.centre().x, 360), turned.centre().y};
}

bool IsVectorFile(const v1::AssetRef& file, const AssetSource& assets) {
  const absl::StatusOr<AssetView> content = assets.View(file);
  const FileFormat format = RecogniseFile(file.path(), content.ok() ? content->bytes : "");
  if (format.id == FileFormat::kCompressed)
    return FormatByName(StemOf(file.path())).kind() == FileKind::kVector;
  if (format.id != FileFormat::kZip) return format.kind() == FileKind::kVector;
  // A zip archive ends with a list of its names, so no library has to see it yet.
  constexpr size_t kListBytes = 1 << 16;
  const std::string_view bytes = content->bytes;
  const std::string list = Lowered(bytes.substr(bytes.size() - std::min(bytes.size(), kListBytes)));
  return std::ranges::any_of(std::array{".shp", ".kml", ".gpkg", ".fgb", ".geojson"},
                             [&](auto name) { return list.find(name) != std::string::npos; });
}

absl::StatusOr<VectorFile> ReadVectorFile(const v1::AssetRef& file, const AssetSource& assets,
                                          const LayerWish& wish) {
  ASSIGN_OR_RETURN(const ChosenLayers chosen, ChooseLayers(file, assets, wish));
  VectorFile all;
  size_t points = 0;
  size_t shapeless = 0;
  for (const VectorLayer& layer : chosen.layers) {
    ASSIGN_OR_RETURN(VectorFile read, ReadLayer(layer, points));
    shapeless += read.shapeless;
    if (all.features.empty()) {
      all = std::move(read);
    } else if (!read.features.empty()) {
      if (read.placed != all.placed || read.height_unit != all.height_unit) {
        return FileFault(file,
                         Text("its layers differ in their units. Name one with ", wish.option));
      }
      AddLayer(std::move(read), all);
    }
  }
  all.shapeless = shapeless;
  all.note = chosen.note;
  return all;
}

}  // namespace citygen
