// The part of a document that is not nodes, roads and cells.

#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/network/cell_params.h"
#include "core/network/network.h"

namespace citygen {

inline constexpr uint32_t kFormatVersion = 1;

// Checks the settings and gives them to the network, with their terrain. Roads are not plotted
// anew.
absl::Status PutSettings(v1::City settings, const AssetSource& assets, Network& network);

// The roads whose plots may differ between the settings of the two.
std::vector<RoadId> RoadsAffectedBySettings(const Network& before, const Network& after);

}  // namespace citygen
