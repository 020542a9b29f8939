// The city's own 3D models, as part of its settings.

#pragma once

#include <string>
#include <vector>

#include "core/assets/asset_source.h"
#include "core/network/cell_params.h"
#include "core/network/network.h"

namespace citygen {

// Reads those that `before` does not have as they are.
absl::StatusOr<std::vector<ModelPtr>> LoadModels(const v1::City& settings, const Network& before,
                                                 const AssetSource& assets);

void SetModel(const v1::Model& model, v1::City& settings);
absl::Status DeleteModel(const std::string& name, v1::City& settings);

}  // namespace citygen
