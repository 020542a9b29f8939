#pragma once

#include <optional>

#include "citygen/v1/terrain.pb.h"
#include "core/import/gis/crs.h"

namespace citygen {

inline std::optional<double> MetresIn(v1::HeightUnit unit) {
  if (unit == v1::HEIGHT_UNIT_UNSPECIFIED) return std::nullopt;
  return unit == v1::HEIGHT_UNIT_METRE ? 1 : unit == v1::HEIGHT_UNIT_FOOT ? kFoot : kUsSurveyFoot;
}

// Unspecified unless it is a foot of some kind.
inline v1::HeightUnit FootOf(double metres) {
  if (std::abs(metres - kUsSurveyFoot) < 1e-7) return v1::HEIGHT_UNIT_US_SURVEY_FOOT;
  return std::abs(metres - kFoot) < 1e-4 ? v1::HEIGHT_UNIT_FOOT : v1::HEIGHT_UNIT_UNSPECIFIED;
}

}  // namespace citygen
