// An endless city as a document: its settings, and the edits that lie over what those generate.

#pragma once

#include "absl/status/status.h"
#include "citygen/v1/edit.pb.h"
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

// What turns the generated city into this one.
v1::CityChange StoredEdits(const Network& network);

// Gives `network` what its settings generate, with `edits` on it in place of those that it had.
absl::Status PutStoredEdits(const v1::CityChange& edits, const AssetSource& assets,
                            Network& network);

// Between the lists of a document and a network that has the document's settings.
absl::Status LoadStoredEdits(const v1::City& city, const AssetSource& assets, Network& network);
void SaveStoredEdits(const Network& network, v1::City& city);

}  // namespace citygen
