// What RasterFile knows of its place and its units.

#include "core/import/gis/raster_file.h"

namespace citygen {

absl::Status RasterFile::ReadSidecar() {
  const auto xml = file_->input().companions.find(".xml");
  if (xml == file_->input().companions.end() || xml->second.bytes.empty()) return absl::OkStatus();
  std::optional<RasterSidecar> sidecar = RasterSidecar::Parse(xml->second.bytes);
  if (!sidecar) return file_->Fault("its .aux.xml is damaged or cut short");
  sidecar_ = *std::move(sidecar);
  if (sidecar_.system.empty()) return absl::OkStatus();
  sidecar_system_.reset(OSRNewSpatialReference(nullptr), OSRRelease);
  char* text = sidecar_.system.data();
  if (OSRImportFromWkt(sidecar_system_.get(), &text) == OGRERR_NONE) return absl::OkStatus();
  return file_->Fault("its .aux.xml has a coordinate system that cannot be read");
}

OGRSpatialReferenceH RasterFile::system() const {
  return sidecar_system_ != nullptr ? sidecar_system_.get() : GDALGetSpatialRef(file_->dataset());
}

std::optional<std::array<double, 6>> RasterFile::transform() const {
  std::array<double, 6> own{};
  if (sidecar_.transform || GDALGetGeoTransform(file_->dataset(), own.data()) != CE_None)
    return sidecar_.transform;
  return own;
}

std::optional<double> RasterFile::HeightUnit() const {
  for (const std::string& name :
       {sidecar_.band(1).unit, std::string(GDALGetRasterUnitType(band()))}) {
    if (const std::optional<double> unit = UnitNamed(name)) return unit;
  }
  return file_->FindHeightUnit(system());
}

double RasterFile::offset() const {
  return sidecar_.band(1).offset.value_or(GDALGetRasterOffset(band(), nullptr));
}

double RasterFile::scale() const {
  return sidecar_.band(1).scale.value_or(GDALGetRasterScale(band(), nullptr));
}

}  // namespace citygen
