#include "core/import/terrain/height_image.h"

#include <cpl_vsi.h>

#include "core/base/append.h"
#include "core/import/gis/gdal_file.h"

namespace citygen {

HeightImage::HeightImage(const Field& heights)
    : width_(heights.grid.width),
      height_(heights.grid.height),
      spacing_(heights.spacing),
      corner_(heights.ToPlan({-0.5, -0.5})) {
  const auto [least, greatest] = std::ranges::minmax(heights.grid.values);
  // Whole metres, for people to type into an engine.
  lowest_ = std::floor(least);
  const double highest = std::max<double>(std::ceil(greatest), lowest_ + 1);
  step_ = (highest - lowest_) / UINT16_MAX;
  samples_.reserve(heights.grid.values.size());
  for (const float height : heights.grid.values) {
    samples_.push_back(static_cast<uint16_t>(std::lround((height - lowest_) / step_)));
  }
  const Vec2 centre = heights.ToPlan(Vec2{width_ - 1.0, height_ - 1.0} / 2);
  facts_ = {{"resolution", width_}, {"spacing", spacing_},  {kSizeKey, width_ * spacing_},
            {"centre_x", centre.x}, {"centre_y", centre.y}, {kLowestKey, lowest_},
            {kHighestKey, highest}};
}

absl::StatusOr<std::string> HeightImage::Encode(bool tiff,
                                                const std::optional<Projection>& projection) const {
  using Dataset = std::unique_ptr<void, decltype(&GDALClose)>;
  GdalScope scope;
  const Dataset source(
      GDALCreate(GDALGetDriverByName("MEM"), "", width_, height_, 1, GDT_UInt16, nullptr),
      GDALClose);
  if (source == nullptr) return absl::ResourceExhaustedError("no memory for the height map");
  GDALRasterBandH band = GDALGetRasterBand(source.get(), 1);
  const CPLErr copied =
      GDALRasterIO(band, GF_Write, 0, 0, width_, height_, const_cast<uint16_t*>(samples_.data()),
                   width_, height_, GDT_UInt16, 0, 0);
  for (const auto& [name, value] : facts_) {
    GDALSetMetadataItem(source.get(), name.c_str(), Text(Decimal{value, 9}).c_str(), nullptr);
  }
  if (tiff) {
    double transform[] = {corner_.x, spacing_, 0, corner_.y, 0, -spacing_};
    GDALSetGeoTransform(source.get(), transform);
    GDALSetRasterOffset(band, lowest_);
    GDALSetRasterScale(band, step_);
    GDALSetRasterUnitType(band, "m");
  }
  if (projection) {
    OGRSpatialReferenceH system = OSRNewSpatialReference(nullptr);
    OSRImportFromProj4(system, projection->ProjString().c_str());
    GDALSetSpatialRef(source.get(), system);
    OSRRelease(system);
  }
  const char* tiff_options[] = {"COMPRESS=DEFLATE", "PREDICTOR=2", "ZLEVEL=3", nullptr};
  const char* png_options[] = {"WRITE_METADATA_AS_TEXT=YES", "ZLEVEL=3", nullptr};
  const std::string path = scope.folder() + "heights";
  Dataset(GDALCreateCopy(GDALGetDriverByName(tiff ? "GTiff" : "PNG"), path.c_str(), source.get(),
                         FALSE, tiff ? tiff_options : png_options, nullptr, nullptr),
          GDALClose)
      .reset();
  vsi_l_offset size = 0;
  const GByte* bytes = VSIGetMemFileBuffer(path.c_str(), &size, FALSE);
  if (const std::string error = scope.TakeError();
      copied != CE_None || size == 0 || !error.empty()) {
    return absl::InternalError("the height map could not be written: " + error);
  }
  return std::string(reinterpret_cast<const char*>(bytes), size);
}

}  // namespace citygen
