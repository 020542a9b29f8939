// Changes applied again, and taken back.

#pragma once

#include "absl/status/statusor.h"
#include "citygen/v1/edit.pb.h"
#include "core/network/network.h"

namespace citygen {

// DATA_LOSS if the change was not made on this network.
absl::StatusOr<Network> ReplayChange(const Network& base, const v1::CityChange& change,
                                     const AssetSource& assets);

// As CityModel::Revert.
absl::StatusOr<Network> RevertChange(const Network& base, const v1::CityChange& change,
                                     const AssetSource& assets);

}  // namespace citygen
