// Plotting roads anew after their ends, parameters or terrain changed, without new junctions.

#pragma once

#include <span>
#include <vector>

#include "absl/status/status.h"
#include "core/network/network.h"

namespace citygen {

// The records that one road may take, best first.
using RoadChoices = std::vector<v1::Road>;

// For `record`, whose nodes in `network` may have moved since it had the centre line `old`. A fixed
// course bends with them. Any other road adapts if it can without a jump, and else is held as it
// was, or straight. One that is held already stays so, unless `release` is set or adapting moves it
// no further than its ends moved.
RoadChoices ChoicesFor(const Network& network, v1::Road record, std::span<const Vec2> old,
                       bool release);

// Puts each road as the first of its choices that leaves the network sound, or says what is in the
// way.
absl::Status Refit(std::span<const RoadChoices> roads, Network& network);

}  // namespace citygen
