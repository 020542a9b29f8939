// Putting the records of a change into a network.

#pragma once

#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "citygen/v1/edit.pb.h"
#include "core/assets/asset_source.h"
#include "core/network/network.h"

namespace citygen {

// DATA_LOSS if the change was not made on this network, or holds what no edit makes.
absl::StatusOr<Network> ReplayChange(const Network& base, const v1::CityChange& change,
                                     const AssetSource& assets);

// Makes the records of `network` those after `change`, and plots what depends on them. It starts as
// a copy of `base`. Roads that the change leaves out make way if they must, and unless it is
// `exact`, their courses bend with their ends.
absl::Status PutRecords(const Network& base, const v1::CityChange& change,
                        const AssetSource& assets, bool exact, Network& network);

template <typename... Arguments>
absl::Status InTheWay(const absl::FormatSpec<Arguments...>& format, const Arguments&... arguments) {
  return absl::FailedPreconditionError(absl::StrFormat(format, arguments...));
}

}  // namespace citygen
