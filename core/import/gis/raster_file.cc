#include "core/import/gis/raster_file.h"

#include <utility>

#include "core/base/append.h"
#include "core/base/status_macros.h"

namespace citygen {
namespace {

// What one read may decode.
constexpr double kMostPixels = 300e6;
constexpr double kMostBytes = 1e9;
constexpr double kMostBlockBytes = 256e6;
constexpr int kLongestSide = 2'000'000;

constexpr int kStripPixels = 1 << 20;

Vec2 BlockSize(GDALRasterBandH band) {
  int width = 0;
  int height = 0;
  GDALGetBlockSize(band, &width, &height);
  return {static_cast<double>(width), static_cast<double>(height)};
}

double PixelBytes(GDALDatasetH dataset) {
  return GDALGetRasterCount(dataset) *
         GDALGetDataTypeSizeBytes(GDALGetRasterDataType(GDALGetRasterBand(dataset, 1)));
}

bool TooMuch(double pixels, GDALDatasetH dataset) {
  return pixels > kMostPixels || pixels * PixelBytes(dataset) > kMostBytes;
}

}  // namespace

absl::StatusOr<RasterFile> RasterFile::Open(const v1::AssetRef& file, const AssetSource& assets,
                                            const v1::RawLayout* raw) {
  RasterFile raster;
  ASSIGN_OR_RETURN(InputFile input, OpenOnly(file, assets, FileKind::kRaster));
  ASSIGN_OR_RETURN(raster.file_,
                   GdalFile::Open(file, std::move(input), GdalFile::Kind::kRaster, raw));
  RETURN_IF_ERROR(raster.ReadSidecar());
  RETURN_IF_ERROR(raster.CheckCost());
  GDALDatasetH dataset = raster.file_->dataset();
  const int count = GDALGetRasterCount(dataset);
  const auto meaning = [&](int band) {
    return GDALGetRasterColorInterpretation(GDALGetRasterBand(dataset, band));
  };
  raster.bands_ = {1};
  if (count >= 3 && meaning(1) == GCI_RedBand) raster.bands_ = {1, 2, 3};
  for (const int band : raster.bands_) {
    int stated = 0;
    const double no_data = GDALGetRasterNoDataValue(GDALGetRasterBand(dataset, band), &stated);
    raster.no_data_.push_back(static_cast<float>(
        raster.sidecar_.band(band).no_data.value_or(stated != 0 ? no_data : kVoid)));
  }
  if (count > 1 && raster.LastBandIsAlpha()) {
    raster.bands_.push_back(count);
    if (raster.white() > 0) raster.opaque_ = static_cast<float>(raster.white());
  }
  if (GDALColorTableH table = GDALGetRasterColorTable(raster.band())) {
    for (int i = 0; i < GDALGetColorEntryCount(table); ++i) {
      const GDALColorEntry& c = *GDALGetColorEntry(table, i);
      raster.palette_.push_back({1.0F * c.c1, 1.0F * c.c2, 1.0F * c.c3, c.c4 / 255.0F});
    }
  }
  raster.FindMask();
  return raster;
}

bool RasterFile::LastBandIsAlpha() const {
  constexpr int kRowsTried = 16;
  constexpr int kColumnsTried = 4096;
  const int count = GDALGetRasterCount(file_->dataset());
  GDALRasterBandH last = GDALGetRasterBand(file_->dataset(), count);
  if (GDALGetRasterColorInterpretation(last) == GCI_AlphaBand || sidecar_.band(count).alpha)
    return true;
  if (count != 2) return false;
  // A mask that was copied into a second band has no label, but holds only 0 and 255.
  std::vector<float> row(std::min(width(), kColumnsTried));
  const auto columns = static_cast<int>(row.size());
  bool opaque = false;
  for (int i = 0; i < kRowsTried; ++i) {
    if (GDALRasterIO(last, GF_Read, (width() - columns) / 2, height() * i / kRowsTried, columns, 1,
                     row.data(), columns, 1, GDT_Float32, 0, 0) != CE_None ||
        std::ranges::any_of(row, [](float value) { return value != 0 && value != 255; })) {
      return false;
    }
    opaque = opaque || std::ranges::max(row) > 0;
  }
  return opaque;
}

void RasterFile::FindMask() {
  if (file_->driver() != "GTiff" && !file_->HasCompanion(".msk")) return;
  // In looking for a mask, GDAL would open whatever path this item holds.
  if (GDALGetMetadataItem(file_->dataset(), "OVERVIEW_FILE", "OVERVIEWS") != nullptr) return;
  if ((GDALGetMaskFlags(band()) & ~GMF_PER_DATASET) == 0) mask_ = GDALGetMaskBand(band());
}

absl::Status RasterFile::CheckCost() const {
  // Only these let a window be read without all that comes before it.
  const bool seekable =
      std::ranges::count(std::array{"GTiff", "MEM", "EHdr", "ENVI", "HFA"}, file_->driver()) > 0;
  const Vec2 block = BlockSize(band());
  if (std::max(width(), height()) > kLongestSide ||
      block.x * block.y * PixelBytes(file_->dataset()) > kMostBlockBytes ||
      (!seekable && TooMuch(1.0 * width() * height(), file_->dataset()))) {
    return file_->Fault(Text("at ", width(), " by ", height(),
                             " pixels it is too large to decode: the limit is 300 million pixels "
                             "and 1 GB. Crop it, or save it as a tiled GeoTIFF"));
  }
  return absl::OkStatus();
}

double RasterFile::white() const {
  if (!palette_.empty()) return 255;
  const GDALDataType type = GDALGetRasterDataType(band());
  if (type != GDT_Byte && type != GDT_UInt16) return 0;
  const char* stated = GDALGetMetadataItem(band(), "NBITS", "IMAGE_STRUCTURE");
  const int bits = stated != nullptr ? std::atoi(stated) : GDALGetDataTypeSizeBits(type);
  return (1 << std::clamp(bits, 1, 16)) - 1;
}

RasterPixel RasterFile::Unpack(const float* values) const {
  const float first = values[0];
  if (std::equal(no_data_.begin(), no_data_.end(), values) || std::isnan(first))
    return {0, 0, 0, 0};
  if (!palette_.empty()) {
    return first >= 0 && first < static_cast<float>(palette_.size())
               ? palette_[static_cast<size_t>(first)]
               : RasterPixel{0, 0, 0, 0};
  }
  const size_t count = bands_.size();
  const float opacity = count % 2 == 0 ? values[count - 1] / opaque_ : 1;
  return count < 3 ? RasterPixel{first, first, first, opacity}
                   : RasterPixel{first, values[1], values[2], opacity};
}

absl::Status RasterFile::ReadRows(
    const Window& window, absl::FunctionRef<void(std::span<const RasterPixel>)> take) const {
  GDALDatasetH dataset = file_->dataset();
  const Vec2 block = BlockSize(band());
  if (TooMuch(std::max<double>(window.width, block.x) * std::max<double>(window.height, block.y),
              dataset)) {
    return file_->Fault(Text("the ", window.width, " by ", window.height,
                             " pixels that are needed of it are too many to decode. Use a coarser "
                             "file, or a smaller city (--size, terrain.crop)"));
  }
  std::vector<int> bands = bands_;
  const auto count = static_cast<int>(bands.size());
  const int strip = std::clamp(kStripPixels / window.width, 1, window.height);
  std::vector<float> values(static_cast<size_t>(strip) * window.width * count);
  const auto read = [&](int column, int row, int columns, int rows) {
    constexpr int kSize = sizeof(float);
    return file_->Check(GDALDatasetRasterIO(dataset, GF_Read, column, row, columns, rows,
                                            values.data(), columns, rows, GDT_Float32, count,
                                            bands.data(), kSize * count, kSize * count * columns,
                                            kSize) == CE_None);
  };
  std::vector<RasterPixel> pixels(window.width);
  std::vector<uint8_t> masks(static_cast<size_t>(strip) * window.width, 1);
  for (int row = 0; row < window.height; row += strip) {
    const int rows = std::min(strip, window.height - row);
    RETURN_IF_ERROR(read(window.column, window.row + row, window.width, rows));
    if (mask_ != nullptr) {
      RETURN_IF_ERROR(file_->Check(GDALRasterIO(mask_, GF_Read, window.column, window.row + row,
                                                window.width, rows, masks.data(), window.width,
                                                rows, GDT_Byte, 0, 0) == CE_None));
    }
    const float* next = values.data();
    const uint8_t* mask = masks.data();
    for (int i = 0; i < rows; ++i) {
      for (RasterPixel& pixel : pixels) {
        pixel = *mask++ != 0 ? Unpack(next) : RasterPixel{};
        next += count;
      }
      take(pixels);
    }
  }
  // A file that is cut short is refused even if the window was whole. A PNG was checked on opening,
  // and a vast TIFF in a single strip would have to be decoded to its end.
  if (file_->driver() == "PNG" || (block.y == 1 && TooMuch(1.0 * width() * height(), dataset))) {
    return absl::OkStatus();
  }
  return read(width() - 1, height() - 1, 1, 1);
}

absl::StatusOr<Grid> RasterFile::Read(const Window& window,
                                      absl::FunctionRef<float(const RasterPixel&)> value) const {
  const int factor = window.factor;
  Grid grid((window.width - 1) / factor + 1, (window.height - 1) / factor + 1, kVoid);
  struct Mean {
    double sum = 0;
    int count = 0;
  };
  std::vector<Mean> means(grid.width);
  int row = 0;
  RETURN_IF_ERROR(ReadRows(window, [&](std::span<const RasterPixel> pixels) {
    for (int column = 0; column < window.width; ++column) {
      const float own = value(pixels[column]);
      if (std::isnan(own)) continue;
      means[column / factor].sum += own;
      ++means[column / factor].count;
    }
    if (++row % factor != 0 && row != window.height) return;
    for (int column = 0; column < grid.width; ++column) {
      const Mean mean = std::exchange(means[column], {});
      if (mean.count > 0) {
        grid.At(column, (row - 1) / factor) = static_cast<float>(mean.sum / mean.count);
      }
    }
  }));
  return grid;
}

}  // namespace citygen
