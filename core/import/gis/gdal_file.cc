#include "core/import/gis/gdal_file.h"

#include <cpl_http.h>
#include <cpl_vsi.h>
#include <gdal_frmts.h>

#include <algorithm>
#include <atomic>
#include <functional>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "citygen/v1/asset.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/import/gis/proj_files.h"

// From ogrsf_frmts.h, which is slow to compile.
extern "C" void RegisterOGRShape();
extern "C" void RegisterOGRGeoJSON();

namespace citygen {
namespace {

using namespace std::string_view_literals;

constexpr int64_t kCacheBytes = 128 << 20;
constexpr size_t kLongestDetail = 160;
// Unless GeoJSON's head shows a list of features, GDAL holds all of it, at 600 bytes a point.
constexpr size_t kGeoJsonHeadBytes = 4096;
constexpr size_t kMostUnstreamedBytes = 20'000'000;
constexpr std::string_view kCompanions[] = {".shx", ".dbf", ".prj", ".cpg",
                                            ".tfw", ".pgw", ".jgw", ".wld"};

std::string_view BaseName(const v1::AssetRef& file) {
  const std::string_view path = file.path();
  return path.substr(path.find_last_of("/\\") + 1);
}

// Such as "n43e007", wherever it is in the name. It is all that places an SRTM tile.
std::string FindCorner(std::string_view name) {
  std::string shape = absl::AsciiStrToLower(std::string(name));
  const std::string lower = shape;
  for (char& c : shape) c = absl::ascii_isdigit(c) ? '0' : c == 's' ? 'n' : c == 'w' ? 'e' : c;
  const size_t at = shape.find("n00e000");
  return at == std::string::npos ? "" : lower.substr(at, 7);
}

// The side of a square of 16-bit samples; 0 if the bytes are not one.
int SquareSide(std::string_view bytes) {
  const auto side = static_cast<size_t>(std::sqrt(static_cast<double>(bytes.size()) / 2));
  return side >= 2 && 2 * side * side == bytes.size() ? static_cast<int>(side) : 0;
}

bool IsText(std::string_view extension) { return extension != ".shx" && extension != ".dbf"; }

// Only text that needs it is copied, so that a large file stays mapped.
AssetView Decoded(AssetView content) {
  const std::string_view head = content.bytes.substr(0, 4);
  if (std::ranges::all_of(head, [](char c) { return c > 0 && absl::ascii_isascii(c); })) {
    return content;
  }
  const auto text = std::make_shared<std::string>(DecodeText(content.bytes));
  return {*text, text};
}

}  // namespace

std::string ExtensionOf(const v1::AssetRef& file) {
  const std::string_view name = BaseName(file);
  return absl::AsciiStrToLower(std::string(name.substr(std::min(name.rfind('.'), name.size()))));
}

absl::Status FileFault(const v1::AssetRef& file, std::string_view fault) {
  return absl::InvalidArgumentError(
      Text(file.path().empty() ? "the file" : Quote(BaseName(file)), ": ", fault));
}

GdalScope::GdalScope() {
  static std::atomic<uint64_t> scopes = [] {
    GDALRegister_GTiff();
    GDALRegister_PNG();
    GDALRegister_JPEG();
    GDALRegister_AAIGrid();
    GDALRegister_SRTMHGT();
    GDALRegister_MEM();
    RegisterOGRShape();
    RegisterOGRGeoJSON();
    GDALSetCacheMax64(kCacheBytes);
    CPLSetConfigOption("GDAL_PAM_ENABLED", "NO");
    CPLSetConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE");
    return 0;
  }();
  ConfineProj();
  folder_ = Text("/vsimem/citygen", ++scopes, "/");
  CPLPushErrorHandlerEx(
      [](CPLErr level, CPLErrorNum, const char* message) {
        std::string& error = static_cast<GdalScope*>(CPLGetErrorHandlerUserData())->error_;
        if (level >= CE_Failure && error.empty()) error = message;
      },
      this);
  // A GeoJSON file can give its coordinate system as a link.
  CPLHTTPPushFetchCallback(
      [](const char*, CSLConstList, GDALProgressFunc, void*, CPLHTTPFetchWriteFunc, void*, void*) {
        auto* refusal = static_cast<CPLHTTPResult*>(CPLCalloc(1, sizeof(CPLHTTPResult)));
        refusal->nStatus = 1;
        refusal->pszErrBuf = CPLStrdup("links are not followed");
        return refusal;
      },
      nullptr);
}

GdalScope::~GdalScope() {
  char** names = VSIReadDir(folder_.c_str());
  for (int i = 0; i < CSLCount(names); ++i) VSIUnlink((folder_ + names[i]).c_str());
  CSLDestroy(names);
  VSIRmdir(folder_.c_str());
  CPLHTTPPopFetchCallback();
  CPLPopErrorHandler();
}

std::string GdalScope::TakeError() {
  std::string error = absl::StrReplaceAll(std::exchange(error_, ""), {{folder_, ""}});
  error.resize(std::min(error.size(), kLongestDetail));
  // It can quote the file, and a status must be UTF-8.
  std::ranges::replace_if(error, std::not_fn(absl::ascii_isprint), ' ');
  return std::string(absl::StripAsciiWhitespace(error));
}

absl::StatusOr<std::unique_ptr<GdalFile>> GdalFile::Open(const v1::AssetRef& file,
                                                         const AssetSource& assets, Kind kind) {
  ASSIGN_OR_RETURN(const AssetView content, assets.View(file));
  if (content.bytes.empty()) return FileFault(file, "it is empty");
  std::unique_ptr<GdalFile> opened(new GdalFile(file));
  opened->stem_ = opened->scope_.folder() + "file";
  std::set<std::string> mounted;
  for (const v1::AssetRef& companion : file.companions()) {
    const std::string extension = ExtensionOf(companion);
    if (std::ranges::find(kCompanions, extension) == std::end(kCompanions)) continue;
    if (!mounted.insert(extension).second) {
      return FileFault(file, Text("two of its companions are ", extension, " files"));
    }
    ASSIGN_OR_RETURN(AssetView part, assets.View(companion));
    if (IsText(extension)) part = Decoded(part);
    if (extension == ".prj") opened->projection_ = part.bytes;
    opened->Mount(opened->stem_ + extension, part);
  }
  RETURN_IF_ERROR(kind == Kind::kRaster ? opened->OpenRaster(content)
                                        : opened->OpenVector(content));
  return opened;
}

GdalFile::~GdalFile() {
  if (dataset_ != nullptr) GDALClose(dataset_);
}

void GdalFile::Mount(const std::string& name, AssetView content) {
  // GDAL's signature lacks the const; nothing is opened for writing.
  auto* bytes = reinterpret_cast<GByte*>(const_cast<char*>(content.bytes.data()));
  VSIFCloseL(VSIFileFromMemBuffer(name.c_str(), bytes, content.bytes.size(), FALSE));
  contents_.push_back(std::move(content.owner));
}

absl::Status GdalFile::OpenRaw(const AssetView& content) {
  const int side = SquareSide(content.bytes);
  if (side == 0) {
    return Fault(Text("its ", content.bytes.size(),
                      " bytes are not a square of 16-bit samples; it may be cut short"));
  }
  contents_.push_back(content.owner);
  dataset_ = GDALCreate(GDALGetDriverByName("MEM"), "", side, side, 0, GDT_UInt16, nullptr);
  const std::string pointer =
      absl::StrFormat("DATAPOINTER=%p", static_cast<const void*>(content.bytes.data()));
  const char* options[] = {pointer.c_str(), nullptr};
  return Check(GDALAddBand(dataset_, GDT_UInt16, options) == CE_None);
}

absl::Status GdalFile::OpenRaster(const AssetView& content) {
  const std::string extension = ExtensionOf(file_);
  const std::string_view bytes = content.bytes;
  if (extension == ".r16" || extension == ".raw") return OpenRaw(content);
  const char* drivers[] = {nullptr, nullptr};
  std::string name = stem_;
  AssetView readable = content;
  if (extension == ".hgt") {
    const std::string corner = FindCorner(BaseName(file_));
    if (corner.empty()) return Fault("an .hgt tile must be named after its corner, as N43E007.hgt");
    drivers[0] = "SRTMHGT";
    name = Text(scope_.folder(), corner, ".hgt");
  } else if (bytes.starts_with("\x89PNG")) {
    // Only part of it may ever be decoded.
    if (bytes.rfind("IEND\xae\x42\x60\x82") == std::string_view::npos) return Check(false);
    drivers[0] = "PNG";
    name += ".png";
  } else if (bytes.starts_with("\xff\xd8")) {
    drivers[0] = "JPEG";
    name += ".jpg";
  } else if (bytes.starts_with("II") || bytes.starts_with("MM\0"sv)) {
    drivers[0] = "GTiff";
    name += ".tif";
  } else if (absl::AsciiStrToLower(DecodeText(bytes.substr(0, 1024))).find("ncols") !=
             std::string::npos) {
    drivers[0] = "AAIGrid";
    name += ".asc";
    readable = Decoded(content);
  } else if (bytes.starts_with("PK") || bytes.starts_with("\x1f\x8b")) {
    return Fault("it is a compressed archive; unpack it first");
  } else {
    return Fault("it is not a PNG, TIFF, JPEG, .asc, .hgt or .r16 file");
  }
  Mount(name, readable);
  dataset_ = GDALOpenEx(name.c_str(), GDAL_OF_RASTER, drivers, nullptr, nullptr);
  if (dataset_ == nullptr || GDALGetRasterCount(dataset_) == 0) return Check(false);
  scope_.TakeError();  // About a tag that GDAL could do without.
  return absl::OkStatus();
}

absl::Status GdalFile::OpenVector(AssetView content) {
  const bool shapefile = content.bytes.starts_with("\0\0\x27\x0a"sv);
  if (shapefile && !HasCompanion(".shx")) {
    return Fault("a shapefile needs its .shx and .dbf beside it, and its .prj to be placed");
  }
  if (!shapefile) {
    content = Decoded(content);
    const size_t first = content.bytes.find_first_not_of(" \t\r\n");
    if (first == std::string_view::npos || content.bytes[first] != '{') {
      return Fault("it is neither GeoJSON nor the .shp of a shapefile");
    }
    if (content.bytes.size() > kMostUnstreamedBytes &&
        content.bytes.substr(0, kGeoJsonHeadBytes).find("\"features\"") == std::string_view::npos) {
      return Fault(
          "GeoJSON of over 20 MB must be a FeatureCollection that starts with its features");
    }
  }
  const std::string name = stem_ + (shapefile ? ".shp" : ".geojson");
  const char* drivers[] = {shapefile ? "ESRI Shapefile" : "GeoJSON", nullptr};
  Mount(name, content);
  dataset_ = GDALOpenEx(name.c_str(), GDAL_OF_VECTOR, drivers, nullptr, nullptr);
  return Check(dataset_ != nullptr && GDALDatasetGetLayerCount(dataset_) > 0);
}

std::string_view GdalFile::driver() const {
  return GDALGetDriverShortName(GDALGetDatasetDriver(dataset_));
}

bool GdalFile::HasCompanion(std::string_view extension) const {
  return std::ranges::any_of(file_.companions(),
                             [&](const auto& file) { return ExtensionOf(file) == extension; });
}

absl::StatusOr<std::unique_ptr<Crs>> GdalFile::FindCrs(OGRSpatialReferenceH own) const {
  if (std::unique_ptr<Crs> crs = Crs::Of(own); crs != nullptr || projection_.empty()) return crs;
  absl::StatusOr<std::unique_ptr<Crs>> crs = Crs::OfPrj(projection_);
  if (!crs.ok()) return Fault("its .prj is not a coordinate system that can be read");
  return crs;
}

absl::Status GdalFile::Check(bool succeeded) {
  const std::string error = scope_.TakeError();
  if (succeeded && error.empty()) return absl::OkStatus();
  if (absl::StrContains(error, "OGR_GEOJSON_MAX_OBJ_SIZE")) {
    return Fault("a feature has over a million points; simplify it, or save it as a shapefile");
  }
  return Fault(Text("it is damaged or cut short", error.empty() ? "" : " (" + error + ")"));
}

}  // namespace citygen
