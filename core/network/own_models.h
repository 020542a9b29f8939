// The city's own 3D models, as part of its settings.

#pragma once

#include <string>
#include <vector>

#include "core/network/network.h"

namespace citygen {

inline bool IsBuilding(const v1::Model& model) {
  return model.role() == v1::MODEL_ROLE_UNSPECIFIED || model.role() == v1::MODEL_ROLE_BUILDING;
}

// Reads those that `before` does not have as they are.
absl::StatusOr<std::vector<ModelPtr>> LoadModels(const v1::City& settings, const Network& before,
                                                 const AssetSource& assets);

// That each is one of the city's buildings. `owner` starts the message.
absl::Status CheckModelShares(const v1::BuildingParams& params, const v1::City& settings,
                              const std::string& owner);

void SetModel(const v1::Model& model, v1::City& settings);
absl::Status DeleteModel(const std::string& name, v1::City& settings);

}  // namespace citygen
