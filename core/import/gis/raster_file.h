// The pixels of a raster, read a strip at a time, so that a window of a large one costs only that.

#pragma once

#include <memory>
#include <span>

#include "absl/functional/function_ref.h"
#include "core/import/gis/gdal_file.h"
#include "core/import/gis/raster_sidecar.h"
#include "core/terrain/grid.h"

namespace citygen {

// As the file holds them. A grey pixel has its value three times.
struct RasterPixel {
  float red;
  float green;
  float blue;
  float opacity;  // From 0, as for no data, to 1.
};

// Pixels, and how many along each side are averaged into one sample.
struct Window {
  int column = 0;
  int row = 0;
  int width = 0;
  int height = 0;
  int factor = 1;
};

class RasterFile {
 public:
  // Refuses what could not be read without decoding gigabytes.
  static absl::StatusOr<RasterFile> Open(const v1::AssetRef& file, const AssetSource& assets,
                                         const v1::RawLayout* raw = nullptr);

  GdalFile& file() const { return *file_; }
  GDALRasterBandH band() const { return GDALGetRasterBand(file_->dataset(), 1); }
  int width() const { return GDALGetRasterXSize(file_->dataset()); }
  int height() const { return GDALGetRasterYSize(file_->dataset()); }

  // The greatest value that a pixel can have; 0 for a signed or floating-point type.
  double white() const;

  // These take a sidecar's word before the file's own.
  std::optional<std::array<double, 6>> transform() const;
  absl::StatusOr<std::unique_ptr<Crs>> FindCrs() const { return file_->FindCrs(system()); }
  std::optional<double> HeightUnit() const;  // In metres.
  double offset() const;
  double scale() const;

  // Gives a paletted file's own values from now on, not the colours that they are shown in.
  void IgnorePalette() { palette_.clear(); }

  // Passes on the window's rows, from the top.
  absl::Status ReadRows(const Window& window,
                        absl::FunctionRef<void(std::span<const RasterPixel>)> take) const;

  // The mean of `value` over the pixels of each sample, leaving out those for which it is void.
  absl::StatusOr<Grid> Read(const Window& window,
                            absl::FunctionRef<float(const RasterPixel&)> value) const;

 private:
  RasterFile() = default;
  OGRSpatialReferenceH system() const;
  absl::Status ReadSidecar();
  absl::Status CheckCost() const;
  bool LastBandIsAlpha() const;
  void FindMask();
  RasterPixel Unpack(const float* values) const;

  std::unique_ptr<GdalFile> file_;
  std::vector<int> bands_;  // Grey, or red, green and blue; then any alpha.
  std::vector<RasterPixel> palette_;
  std::vector<float> no_data_;  // For each of those but alpha. A void matches all.
  float opaque_ = 255;
  GDALRasterBandH mask_ = nullptr;  // 0 at a void.
  RasterSidecar sidecar_;
  std::shared_ptr<void> sidecar_system_;
};

}  // namespace citygen
