#pragma once

#include "absl/status/statusor.h"
#include "citygen/v1/edit.pb.h"
#include "core/assets/asset_source.h"
#include "core/network/network.h"

namespace citygen {

// As CityModel::Revert.
absl::StatusOr<Network> RevertChange(const Network& base, const v1::CityChange& change,
                                     const AssetSource& assets);

}  // namespace citygen
