#include "core/import/gis/gdal_scope.h"

#include <cpl_http.h>
#include <cpl_vsi.h>
#include <gdal.h>
#include <gdal_frmts.h>

#include <atomic>
#include <utility>

#include "absl/strings/str_replace.h"
#include "core/base/append.h"
#include "core/import/files/plain_text.h"
#include "core/import/gis/proj_files.h"

// From ogrsf_frmts.h, which is slow to compile.
extern "C" {
void RegisterOGRFlatGeobuf();
void RegisterOGRGeoJSON();
void RegisterOGRGeoJSONSeq();
void RegisterOGRGeoPackage();
void RegisterOGRLIBKML();
void RegisterOGRShape();
}

namespace citygen {
namespace {

constexpr int64_t kCacheBytes = 128 << 20;

thread_local std::string first_gdal_error;

void SetUpGdal() {
  for (const auto add :
       {GDALRegister_GTiff, GDALRegister_PNG, GDALRegister_JPEG, GDALRegister_WEBP,
        GDALRegister_BMP, GDALRegister_TGA, GDALRegister_AAIGrid, GDALRegister_SRTMHGT,
        GDALRegister_EHdr, GDALRegister_ENVI, GDALRegister_HFA, GDALRegister_MEM, RegisterOGRShape,
        RegisterOGRGeoJSON, RegisterOGRGeoJSONSeq, RegisterOGRGeoPackage, RegisterOGRFlatGeobuf,
        RegisterOGRLIBKML}) {
    add();
  }
  GDALSetCacheMax64(kCacheBytes);
  CPLSetConfigOption("GDAL_PAM_ENABLED", "NO");
  CPLSetConfigOption("GDAL_ERROR_ON_LIBJPEG_WARNING", "TRUE");
  // With these, a table of a GeoPackage or a style of KML could stand for any other file.
  for (const char* option : {"SPATIALITE_LOAD", "OGR_SQLITE_STATIC_VIRTUAL_OGR",
                             "LIBKML_EXTERNAL_STYLE", "LIBKML_RESOLVE_STYLE"}) {
    CPLSetConfigOption(option, "NO");
  }
  CPLSetConfigOption("LIBKML_READ_GROUND_OVERLAY", "NO");
}

}  // namespace

GdalScope::GdalScope() {
  static std::atomic<uint64_t> scopes = (SetUpGdal(), 0);
  ConfineProj();
  folder_ = Text("/vsimem/citygen", ++scopes, "/");
  first_gdal_error.clear();
  CPLPushErrorHandler([](CPLErr level, CPLErrorNum, const char* message) {
    if (level >= CE_Failure && first_gdal_error.empty()) first_gdal_error = message;
  });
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
  return OneLine(absl::StrReplaceAll(std::exchange(first_gdal_error, ""), {{folder_, ""}}));
}

}  // namespace citygen
