#pragma once

#include "server/store/tables.h"

namespace citygen::server {

// Copies one consistent state of a store, which may be in use, into one that holds nothing. All of
// it arrives, or none. Damage is copied as it is, and stays as plain to see as it was.
//
// The cities get new keys. A copy goes on to make other revisions under the same numbers, so the
// resume tokens of the original must not fit it.
absl::Status CopyStore(Tables& from, Tables& to);

}  // namespace citygen::server
