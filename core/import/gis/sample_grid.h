// Rasters that have no header, and whose shape has to be worked out. Errors do not name the file.

#pragma once

#include <gdal.h>

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/import/files/input_file.h"

namespace citygen {
namespace v1 {
class RawLayout;
}

struct SampleGrid {
  int columns = 0;
  int rows = 0;
  GDALDataType type = GDT_Float32;
  AssetView samples;  // Little-endian, north row first.
  std::optional<std::array<double, 6>> transform;
  std::string guess;  // The end of a sentence that starts with "Read FILE", or empty.
};

// What `layout` leaves open is told by the file's name and size, and by which reading of its bytes
// looks like land.
absl::StatusOr<SampleGrid> ReadRawGrid(const InputFile& file, const v1::RawLayout* layout);

// Lines of x, y and height, in any order, that lie on a grid. Where there is none, there is a void.
absl::StatusOr<SampleGrid> ReadXyzGrid(std::string_view text);

}  // namespace citygen
