// Whether a cell's parameters fit the city that it is in.

#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "citygen/v1/city.pb.h"

namespace citygen {

inline bool IsBuilding(const v1::Model& model) {
  return model.role() == v1::MODEL_ROLE_UNSPECIFIED || model.role() == v1::MODEL_ROLE_BUILDING;
}

// The built-in facades, then the city's own.
std::vector<std::string> FacadeNames(const v1::City& settings);

// What the ranges of single fields cannot tell about resolved parameters: that their facades and
// models exist, and that a height table has rows. `owner` starts the message.
absl::Status CheckCellParams(const v1::CellParams& params, const v1::City& settings,
                             const std::string& owner);

}  // namespace citygen
