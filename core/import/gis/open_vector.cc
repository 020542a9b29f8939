// How GdalFile opens each format of vectors.

#include <nlohmann/json.hpp>

#include "absl/strings/match.h"
#include "core/base/status_macros.h"
#include "core/import/files/plain_text.h"
#include "core/import/gis/gdal_file.h"

namespace citygen {
namespace {

// Unless GeoJSON's head shows a list of features, GDAL holds all of it, at 600 bytes a point.
constexpr size_t kGeoJsonHeadBytes = 4096;
constexpr size_t kMostUnstreamedBytes = 20'000'000;

// A database that was last open with a write-ahead log says so in its header, and SQLite would then
// want to write beside it.
AssetView WithoutLog(const AssetView& database) {
  constexpr size_t kVersions = 18;
  if (database.bytes.size() < kVersions + 2 || database.bytes[kVersions] != 2) return database;
  return OwnedBytes(std::string(database.bytes).replace(kVersions, 2, "\1\1"));
}

}  // namespace

absl::Status GdalFile::OpenGeoJson() {
  const AssetView text = PlainText(input_.content);
  if (!text.bytes.starts_with('{') && !text.bytes.starts_with('\x1e')) {
    return Fault("it is not GeoJSON, which starts with {");
  }
  if (text.bytes.size() > kMostUnstreamedBytes &&
      text.bytes.substr(0, kGeoJsonHeadBytes).find("\"features\"") == std::string_view::npos) {
    return Fault("GeoJSON of over 20 MB must be a FeatureCollection that starts with its features");
  }
  OpenAs("file.geojson", text, Kind::kVector, "GeoJSON", "GeoJSONSeq");
  if (dataset_ != nullptr) return absl::OkStatus();
  absl::Status failure = Check(false);
  if (absl::StrContains(failure.message(), "damaged") && nlohmann::json::accept(text.bytes)) {
    return Fault("it is JSON, but not GeoJSON: it has no \"type\" of FeatureCollection or Feature");
  }
  return failure;
}

absl::Status GdalFile::OpenVector() {
  const AssetView& content = input_.content;
  switch (input_.format.id) {
    case FileFormat::kShapefile:
      if (!HasCompanion(".shx"))
        return Fault("a shapefile needs its .shx and .dbf beside it, and its .prj to be placed");
      OpenAs("file.shp", content, Kind::kVector, "ESRI Shapefile");
      break;
    case FileFormat::kGeoJson:
      RETURN_IF_ERROR(OpenGeoJson());
      break;
    case FileFormat::kGeoPackage:
      OpenAs("file.gpkg", WithoutLog(content), Kind::kVector, "GPKG");
      if (dataset_ == nullptr && scope_.TakeError().empty() && content.bytes.size() % 512 == 0) {
        return Fault("it has no vector layer. Convert a raster with `gdal_translate FILE out.tif`");
      }
      break;
    case FileFormat::kFlatGeobuf:
      OpenAs("file.fgb", content, Kind::kVector, "FlatGeobuf");
      break;
    case FileFormat::kKml:
      OpenAs("file.kml", PlainXml(content), Kind::kVector, "LIBKML");
      break;
    default:
      return Fault(input_.format.Refusal("GeoJSON, a shapefile, a GeoPackage, FlatGeobuf or KML"));
  }
  return Check(dataset_ != nullptr);
}

}  // namespace citygen
