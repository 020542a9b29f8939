// The part of a document that is not nodes, roads and cells.

#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "core/network/network.h"

namespace citygen {

inline constexpr uint32_t kFormatVersion = 1;

// What the ranges of single fields cannot tell about resolved parameters: that their facades exist,
// and that a height table has rows. `owner` starts the message.
absl::Status CheckCellParams(const v1::CellParams& params, const v1::City& settings,
                             const std::string& owner);

// Checks the settings and gives them to the network, with their terrain. Roads are not plotted
// anew.
absl::Status PutSettings(v1::City settings, const AssetSource& assets, Network& network);

// The resolved parameters that decide a road's way.
v1::RoadParams SearchOf(const v1::City& settings, const v1::Road& road);

// The roads whose plots may differ between the settings of the two.
std::vector<RoadId> RoadsAffectedBySettings(const Network& before, const Network& after);

}  // namespace citygen
