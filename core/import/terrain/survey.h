// Where a terrain's data lies, for laying a city out on it. No heights are read.

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/geometry/vec.h"
#include "core/terrain/projection.h"

namespace citygen {
namespace v1 {
class Terrain;
}

struct TerrainSurvey {
  // The place of the plan's origin: the spec's georeference, else the middle of a file that knows
  // its place.
  std::optional<LonLat> origin;
  // What the data covers, in the plan with that origin. Absent for flat land and hills.
  std::optional<Box> extent;
  // Features of a file of contours that have no usable geometry or height.
  size_t left_out = 0;
  // Metres in the unit of a plan in feet, if nothing gives the unit of its heights.
  std::optional<double> likely_unit;
  std::string note;  // What was guessed or chosen in the file, as a sentence; or empty.
};

absl::StatusOr<TerrainSurvey> SurveyTerrain(const v1::Terrain& spec, const AssetSource& assets);

// The survey's origin alone. It opens no file if the spec has a georeference.
absl::StatusOr<std::optional<LonLat>> FindOrigin(const v1::Terrain& spec,
                                                 const AssetSource& assets);

// Completes the spec of a new city that covers `city`: records the survey's origin and likely
// unit, and crops a large source to the city and a margin. Fails if the city misses the data.
// Returns a sentence for each thing that was guessed or left out.
absl::StatusOr<std::vector<std::string>> FitTerrain(const Box& city, const AssetSource& assets,
                                                    v1::Terrain& spec);

}  // namespace citygen
