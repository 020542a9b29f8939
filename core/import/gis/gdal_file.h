// The one door to GDAL. A file is opened from memory, by the one driver of its format, which
// follows no path. An object stays on the thread that made it.

#pragma once

#include <gdal.h>

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/import/files/file_name.h"
#include "core/import/files/input_file.h"
#include "core/import/gis/crs.h"
#include "core/import/gis/gdal_scope.h"

namespace citygen {
namespace v1 {
class RawLayout;
}
struct SampleGrid;

class GdalFile {
 public:
  enum class Kind { kRaster, kVector };

  static absl::StatusOr<std::unique_ptr<GdalFile>> Open(const v1::AssetRef& file,
                                                        const AssetSource& assets, Kind kind);

  // With `raw`, the file is bare samples whatever its name.
  static absl::StatusOr<std::unique_ptr<GdalFile>> Open(const v1::AssetRef& file, InputFile input,
                                                        Kind kind,
                                                        const v1::RawLayout* raw = nullptr);
  ~GdalFile();

  GDALDatasetH dataset() const { return dataset_; }
  std::string_view driver() const;
  const InputFile& input() const { return input_; }
  bool HasCompanion(std::string_view extension) const;

  // What had to be guessed about the file, as a sentence; or empty.
  const std::string& note() const { return note_; }

  // `own` if it is on the globe, else what a .prj companion says. Null if neither does.
  absl::StatusOr<std::unique_ptr<Crs>> FindCrs(OGRSpatialReferenceH own) const;

  // Metres in the unit of height that `own` or a .prj companion names.
  std::optional<double> FindHeightUnit(OGRSpatialReferenceH own) const;

  absl::Status Fault(std::string_view fault) const { return FileFault(file_, fault); }

  // Fails if GDAL has met an error since the last call, or if `succeeded` is false.
  absl::Status Check(bool succeeded = true);

 private:
  GdalFile(const v1::AssetRef& file, InputFile input) : file_(file), input_(std::move(input)) {}

  void Mount(const std::string& name, AssetView content);
  void OpenAs(const std::string& name, AssetView content, Kind kind, const char* driver,
              const char* other_driver = nullptr);
  absl::Status OpenSamples(const absl::StatusOr<SampleGrid>& grid);
  absl::Status OpenRaster();
  absl::Status OpenGeoJson();
  absl::Status OpenVector();

  const v1::AssetRef& file_;
  InputFile input_;
  std::vector<std::shared_ptr<const void>> contents_;
  GdalScope scope_;
  std::string projection_;
  std::string note_;
  GDALDatasetH dataset_ = nullptr;
};

}  // namespace citygen
