// Reads where the water is, from a picture or from polygons.

#pragma once

#include <optional>
#include <string>

#include "core/import/terrain/survey.h"
#include "core/terrain/grid.h"

namespace citygen {
namespace v1 {
class Water;
}

struct MaskSurvey {
  std::optional<LonLat> place;  // Of its middle.
  bool has_scale = false;
  size_t left_out = 0;  // Features that have no usable geometry.
  std::string note;     // As in TerrainSurvey.
};

absl::StatusOr<MaskSurvey> SurveyMask(const v1::Water& spec, const AssetSource& assets);

// Metres from the shore: negative on the water, positive on land. `land` has the plan's origin, and
// the extent that a picture with no scale is stretched across.
absl::StatusOr<Field> ReadShoreDistances(const v1::Water& spec, const TerrainSurvey& land,
                                         const std::optional<Box>& part, const AssetSource& assets);

}  // namespace citygen
