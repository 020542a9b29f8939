#include "core/import/gis/gdal_file.h"

#include <cpl_vsi.h>

#include "absl/strings/match.h"
#include "citygen/v1/asset.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/import/files/plain_text.h"
#include "core/import/gis/sample_grid.h"

namespace citygen {
namespace {

bool IsTextCompanion(std::string_view extension) {
  return extension != ".shx" && extension != ".dbf" && extension != ".msk";
}

}  // namespace

absl::StatusOr<std::unique_ptr<GdalFile>> GdalFile::Open(const v1::AssetRef& file,
                                                         const AssetSource& assets, Kind kind) {
  ASSIGN_OR_RETURN(
      InputFile input,
      OpenOnly(file, assets, kind == Kind::kRaster ? FileKind::kRaster : FileKind::kVector));
  return Open(file, std::move(input), kind);
}

absl::StatusOr<std::unique_ptr<GdalFile>> GdalFile::Open(const v1::AssetRef& file, InputFile input,
                                                         Kind kind, const v1::RawLayout* raw) {
  std::unique_ptr<GdalFile> opened(new GdalFile(file, std::move(input)));
  for (auto& [extension, content] : opened->input_.companions) {
    if (IsTextCompanion(extension)) content = PlainText(content);
    if (extension == ".prj") opened->projection_ = content.bytes;
  }
  RETURN_IF_ERROR(kind == Kind::kVector ? opened->OpenVector()
                  : raw != nullptr      ? opened->OpenSamples(ReadRawGrid(opened->input_, raw))
                                        : opened->OpenRaster());
  return opened;
}

GdalFile::~GdalFile() {
  if (dataset_ != nullptr) GDALClose(dataset_);
}

void GdalFile::Mount(const std::string& name, AssetView content) {
  // GDAL's signature lacks the const; nothing is opened for writing.
  auto* bytes = reinterpret_cast<GByte*>(const_cast<char*>(content.bytes.data()));
  VSIFCloseL(
      VSIFileFromMemBuffer((scope_.folder() + name).c_str(), bytes, content.bytes.size(), FALSE));
  contents_.push_back(std::move(content.owner));
}

void GdalFile::OpenAs(const std::string& name, AssetView content, Kind kind, const char* driver,
                      const char* other_driver) {
  Mount(name, std::move(content));
  for (const auto& [extension, part] : input_.companions) {
    if (extension == ".xml") continue;  // It can name other files, so RasterFile reads it itself.
    // GDAL would open a mask with any driver.
    if (extension == ".msk" && RecogniseFile("", part.bytes).id != FileFormat::kTiff) continue;
    Mount(Text(extension == ".msk" ? name : StemOf(name), extension), part);
  }
  const char* drivers[] = {driver, other_driver, nullptr};
  dataset_ = GDALOpenEx((scope_.folder() + name).c_str(),
                        kind == Kind::kRaster ? GDAL_OF_RASTER : GDAL_OF_VECTOR, drivers, nullptr,
                        nullptr);
}

std::string_view GdalFile::driver() const {
  return GDALGetDriverShortName(GDALGetDatasetDriver(dataset_));
}

bool GdalFile::HasCompanion(std::string_view extension) const {
  return input_.companions.contains(std::string(extension));
}

absl::StatusOr<std::unique_ptr<Crs>> GdalFile::FindCrs(OGRSpatialReferenceH own) const {
  if (std::unique_ptr<Crs> crs = Crs::Of(own); crs != nullptr || projection_.empty()) return crs;
  absl::StatusOr<std::unique_ptr<Crs>> crs = Crs::OfPrj(projection_);
  if (!crs.ok()) return Fault("its .prj is not a coordinate system that can be read");
  return crs;
}

std::optional<double> GdalFile::FindHeightUnit(OGRSpatialReferenceH own) const {
  const std::optional<double> unit = HeightUnitOf(own);
  return unit || projection_.empty() ? unit : HeightUnitOfPrj(projection_);
}

absl::Status GdalFile::Check(bool succeeded) {
  const std::string error = scope_.TakeError();
  if (succeeded && error.empty()) return absl::OkStatus();
  if (absl::StrContains(error, "OGR_GEOJSON_MAX_OBJ_SIZE")) {
    return Fault("a feature has over a million points; simplify it, or save it as a shapefile");
  }
  const auto says = [lower = Lowered(error)](std::initializer_list<const char*> phrases) {
    return std::ranges::any_of(phrases,
                               [&](auto words) { return absl::StrContains(lower, words); });
  };
  if (says({"out of memory", "cannot allocate", "not enough memory"})) {
    return WithFileName(file_, absl::ResourceExhaustedError("there is not the memory to read it"));
  }
  if (says({"missing codec", "not supported", "unsupported", "not configured", "no such module"})) {
    return Fault(Text("it uses a part of its format that is not read (", error,
                      "); save it again with plainer settings"));
  }
  return Fault(Text("it is damaged or cut short", error.empty() ? "" : " (" + error + ")"));
}

}  // namespace citygen
