// How GdalFile opens each format of raster.

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "citygen/v1/asset.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/import/files/plain_text.h"
#include "core/import/gis/gdal_file.h"
#include "core/import/gis/sample_grid.h"

namespace citygen {
namespace {

// Such as "n43e007", wherever it is in the name. It is all that places an SRTM tile.
std::string FindCorner(std::string_view name) {
  std::string shape = Lowered(name);
  const std::string lower = shape;
  for (char& c : shape) c = absl::ascii_isdigit(c) ? '0' : c == 's' ? 'n' : c == 'w' ? 'e' : c;
  const size_t at = shape.find("n00e000");
  return at == std::string::npos ? "" : lower.substr(at, 7);
}

// The least size of a file that holds these samples bare.
double BareBytes(GDALDatasetH dataset) {
  return 1.0 * GDALGetRasterXSize(dataset) * GDALGetRasterYSize(dataset) *
         GDALGetRasterCount(dataset) *
         GDALGetDataTypeSizeBytes(GDALGetRasterDataType(GDALGetRasterBand(dataset, 1)));
}

}  // namespace

absl::Status GdalFile::OpenSamples(const absl::StatusOr<SampleGrid>& grid) {
  RETURN_IF_ERROR(WithFileName(file_, grid.status()));
  if (!grid->guess.empty()) note_ = Text("Read ", Quote(BaseName(file_.path())), " ", grid->guess);
  contents_.push_back(grid->samples.owner);
  dataset_ =
      GDALCreate(GDALGetDriverByName("MEM"), "", grid->columns, grid->rows, 0, grid->type, nullptr);
  if (auto transform = grid->transform) GDALSetGeoTransform(dataset_, transform->data());
  const std::string pointer =
      absl::StrFormat("DATAPOINTER=%p", static_cast<const void*>(grid->samples.bytes.data()));
  const char* options[] = {pointer.c_str(), nullptr};
  return Check(GDALAddBand(dataset_, grid->type, options) == CE_None);
}

absl::Status GdalFile::OpenRaster() {
  const AssetView& content = input_.content;
  const auto open = [&](const std::string& name, const char* driver) {
    OpenAs(name, content, Kind::kRaster, driver);
  };
  FileFormat::Id format = input_.format.id;
  // ENVI's samples may have any extension.
  const bool unmarked = format == FileFormat::kUnknown ||
                        (format == FileFormat::kImagine && !content.bytes.starts_with("EHFA"));
  if (unmarked && HasCompanion(".hdr")) format = FileFormat::kBil;
  switch (format) {
    case FileFormat::kRaw:
      return OpenSamples(ReadRawGrid(input_, nullptr));
    case FileFormat::kXyz:
      return OpenSamples(ReadXyzGrid(PlainText(content).bytes));
    case FileFormat::kHgt:
      if (FindCorner(input_.name).empty())
        return Fault("an .hgt tile must be named after its corner, as N43E007.hgt");
      open(FindCorner(input_.name) + ".hgt", "SRTMHGT");
      break;
    case FileFormat::kPng:
      // Only part of it may ever be decoded.
      if (content.bytes.rfind("IEND\xae\x42\x60\x82") == std::string_view::npos)
        return Check(false);
      open("file.png", "PNG");
      break;
    case FileFormat::kJpeg:
      open("file.jpg", "JPEG");
      break;
    case FileFormat::kTiff:
      open("file.tif", "GTiff");
      break;
    case FileFormat::kWebp:
      open("file.webp", "WEBP");
      break;
    case FileFormat::kBmp:
      open("file.bmp", "BMP");
      break;
    case FileFormat::kTga:
      open("file.tga", "TGA");
      break;
    case FileFormat::kImagine:
      open("file.img", "HFA");
      break;
    case FileFormat::kAsciiGrid:
      OpenAs("file.asc", PlainText(content), Kind::kRaster, "AAIGrid");
      break;
    case FileFormat::kBil: {
      if (!HasCompanion(".hdr")) return Fault("it needs its .hdr beside it, which gives its size");
      const bool envi = Lowered(input_.companions[".hdr"].bytes).starts_with("envi");
      // The driver takes a .flt for floating point.
      open(ExtensionOf(input_.name) == ".flt" ? "file.flt" : "file.bil", envi ? "ENVI" : "EHdr");
      if (dataset_ == nullptr || GDALGetRasterCount(dataset_) == 0) {
        scope_.TakeError();
        return Fault("its .hdr does not describe it, or one of the two is cut short");
      }
      if (BareBytes(dataset_) > static_cast<double>(content.bytes.size()))
        return Fault("it is cut short: its .hdr describes more samples than it has");
      break;
    }
    default:
      if (input_.format.kind() == FileKind::kVector) {
        input_.format.advice = format == FileFormat::kGeoPackage
                                   ? "convert a raster in it with `gdal_translate FILE out.tif`, "
                                     "or give lines as --contours"
                                   : "give contour lines as --contours";
      }
      return Fault(input_.format.Refusal(
          "a PNG, TIFF, JPEG, WebP, BMP, TGA, .asc, .xyz, .hgt, .bil, .img or raw file"));
  }
  if (dataset_ == nullptr || GDALGetRasterCount(dataset_) == 0) return Check(false);
  scope_.TakeError();  // About a tag that GDAL could do without.
  return absl::OkStatus();
}

}  // namespace citygen
