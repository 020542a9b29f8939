// An endless city as a document: the edits that lie over what its settings generate.

#pragma once

#include "absl/status/status.h"
#include "citygen/v1/edit.pb.h"
#include "core/assets/asset_source.h"
#include "core/document/limits.h"
#include "core/network/network.h"

namespace citygen {

// What turns the generated city into this one.
v1::CityChange StoredEdits(const Network& network);

// Gives `network` what its settings generate, with `edits` on it in place of those that it had.
absl::Status PutStoredEdits(const v1::CityChange& edits, const AssetSource& assets,
                            Network& network);

// Between the lists of a document and a network that has the document's settings.
absl::Status LoadStoredEdits(const v1::City& city, const AssetSource& assets,
                             const CityLimits& limits, Network& network);
void SaveStoredEdits(const Network& network, v1::City& city);

}  // namespace citygen
