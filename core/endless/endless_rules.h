// What an endless city may have, and what may be done to it.

#pragma once

#include "absl/status/status.h"
#include "core/network/network.h"

namespace citygen {

// Metres. The settings must have the infinite layout.
double SpacingOf(const v1::City& settings);

// Fails for what an endless city cannot have, such as land that ends or is mostly water.
absl::Status CheckEndlessSettings(const v1::City& settings);
absl::Status CheckEndlessLand(const Terrain& terrain);

// Whether the two generate different records.
bool RedrawsRoads(const v1::City& before, const v1::City& after);

// Fails if `after` is endless and redrawn, and either has edits, which would have lost their
// places.
absl::Status CheckRedraw(const Network& before, const Network& after);

// Fails once so much of an endless city has been generated for one batch that memory is at stake.
absl::Status CheckReach(const Network& network);

}  // namespace citygen
