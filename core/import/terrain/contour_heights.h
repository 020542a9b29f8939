// Where a file of contour lines keeps their heights, and in what unit.

#pragma once

#include <optional>
#include <string>

#include "core/import/gis/vector_file.h"

namespace citygen {
namespace v1 {
class Contours;
}

inline constexpr double kFarthestHeight = 12000;  // Metres.

// In place of a field: the heights are the third coordinate.
inline constexpr int kFromZ = -1;

absl::StatusOr<int> FindHeightField(const v1::Contours& spec, const VectorFile& file);

// Metres in the unit that the field names: as ELEV_FT or "height (m)" does, or a value of "120 ft".
std::optional<double> UnitOfField(const VectorFile& file, int field);

// The number, which a unit may follow. Empty if so many of `unit` metres are no height on Earth.
std::optional<double> HeightIn(std::string text, double unit);

}  // namespace citygen
