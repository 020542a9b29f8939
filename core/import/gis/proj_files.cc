#include "core/import/gis/proj_files.h"

#include <cpl_string.h>
#include <ogr_srs_api.h>
#include <proj.h>

#include <cstdio>
#include <filesystem>
#include <set>

namespace citygen {
namespace {

namespace fs = std::filesystem;

const std::set<fs::path>& DataFolders() {
  static const auto* folders = [] {
    auto* found = new std::set<fs::path>;
    const CPLStringList names(OSRGetPROJSearchPaths());
    for (int i = 0; i < names.size(); ++i)
      found->insert((fs::path(names[i]) / "").lexically_normal());
    return found;
  }();
  return *folders;
}

bool IsDataFile(const char* name) {
  std::error_code error;
  return DataFolders().contains(fs::path(name).lexically_normal().remove_filename()) &&
         fs::is_regular_file(name, error);
}

FILE* FileOf(PROJ_FILE_HANDLE* handle) { return reinterpret_cast<FILE*>(handle); }

constexpr PROJ_FILE_API kDataFilesOnly = {
    .version = 1,
    .open_cbk =
        [](PJ_CONTEXT*, const char* name, PROJ_OPEN_ACCESS, void*) {
          return reinterpret_cast<PROJ_FILE_HANDLE*>(IsDataFile(name) ? std::fopen(name, "rbe")
                                                                      : nullptr);
        },
    .read_cbk = [](PJ_CONTEXT*, PROJ_FILE_HANDLE* file, void* bytes, size_t size,
                   void*) { return std::fread(bytes, 1, size, FileOf(file)); },
    .write_cbk = [](auto...) -> size_t { return 0; },
    .seek_cbk = [](PJ_CONTEXT*, PROJ_FILE_HANDLE* file, auto offset, int whence, void*) -> int {
      return fseeko(FileOf(file), offset, whence) == 0;
    },
    .tell_cbk = [](PJ_CONTEXT*, PROJ_FILE_HANDLE* file,
                   void*) { return 0ULL + ftello(FileOf(file)); },
    .close_cbk = [](PJ_CONTEXT*, PROJ_FILE_HANDLE* file, void*) { std::fclose(FileOf(file)); },
    .exists_cbk = [](PJ_CONTEXT*, const char* name, void*) -> int { return IsDataFile(name); },
    .mkdir_cbk = [](auto...) { return 0; },
    .unlink_cbk = [](auto...) { return 0; },
    .rename_cbk = [](auto...) { return 0; },
};

}  // namespace

// GDAL keeps each thread's PROJ context to itself, and a context inherits a file finder from the
// default one but not a file API. So the finder sets the API, when the context looks for proj.db.
void ConfineProj() {
  [[maybe_unused]] static const bool kFinderSet = [] {
    DataFolders();
    OSRSetPROJEnableNetwork(FALSE);
    proj_context_set_file_finder(
        nullptr,
        [](PJ_CONTEXT* context, const char*, void*) -> const char* {
          proj_context_set_fileapi(context, &kDataFilesOnly, nullptr);
          return nullptr;
        },
        nullptr);
    return true;
  }();
  [[maybe_unused]] thread_local const bool kDatabaseFound = [] {
    constexpr int kWgs84 = 4326;
    OGRSpatialReferenceH system = OSRNewSpatialReference(nullptr);
    OSRImportFromEPSG(system, kWgs84);
    OSRRelease(system);
    return true;
  }();
}

}  // namespace citygen
