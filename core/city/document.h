// Between a network and its document.

#pragma once

#include "absl/status/statusor.h"
#include "citygen/v1/edit.pb.h"
#include "core/assets/asset_source.h"
#include "core/document/limits.h"
#include "core/network/network.h"

namespace citygen {

// As CityModel::Load. What `earlier` has read of the same assets is not read again.
absl::StatusOr<Network> LoadNetwork(const v1::City& city, const AssetSource& assets,
                                    const CityLimits& limits, const Network& earlier);

v1::City SaveNetwork(const Network& network);

// As CityModel::Excerpt, with the roads round its cells too. The network may be closed.
v1::City ExcerptOf(const Network& network, const Box& box);

// `after` was made from a copy of `before`.
v1::CityChange Difference(const Network& before, const Network& after);

}  // namespace citygen
