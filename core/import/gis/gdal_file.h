// The one door to GDAL. A file is opened from memory, by a few drivers that follow no path, with
// the network shut and GDAL's messages caught. An object stays on the thread that made it.

#pragma once

#include <gdal.h>

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/import/gis/crs.h"

namespace citygen {

// In lower case, with its dot.
std::string ExtensionOf(const v1::AssetRef& file);

// INVALID_ARGUMENT, with the file's name before `fault`.
absl::Status FileFault(const v1::AssetRef& file, std::string_view fault);

// While one lives, this thread's GDAL is quiet and offline, and has a folder in memory.
class GdalScope {
 public:
  GdalScope();
  GdalScope(const GdalScope&) = delete;
  ~GdalScope();

  const std::string& folder() const { return folder_; }

  // The first error since the last call; empty if there was none.
  std::string TakeError();

 private:
  std::string folder_;
  std::string error_;
};

class GdalFile {
 public:
  enum class Kind { kRaster, kVector };

  static absl::StatusOr<std::unique_ptr<GdalFile>> Open(const v1::AssetRef& file,
                                                        const AssetSource& assets, Kind kind);
  ~GdalFile();

  GDALDatasetH dataset() const { return dataset_; }
  std::string_view driver() const;
  bool HasCompanion(std::string_view extension) const;

  // `own` if it is on the globe, else what a .prj companion says. Null if neither does.
  absl::StatusOr<std::unique_ptr<Crs>> FindCrs(OGRSpatialReferenceH own) const;

  absl::Status Fault(std::string_view fault) const { return FileFault(file_, fault); }

  // Fails if GDAL has met an error since the last call, or if `succeeded` is false.
  absl::Status Check(bool succeeded = true);

 private:
  explicit GdalFile(const v1::AssetRef& file) : file_(file) {}

  void Mount(const std::string& name, AssetView content);
  absl::Status OpenRaw(const AssetView& content);
  absl::Status OpenRaster(const AssetView& content);
  absl::Status OpenVector(AssetView content);

  const v1::AssetRef& file_;
  std::vector<std::shared_ptr<const void>> contents_;
  GdalScope scope_;
  std::string stem_;
  std::string projection_;
  GDALDatasetH dataset_ = nullptr;
};

}  // namespace citygen
