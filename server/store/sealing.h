// Gives checksums to the rows that a server of format 1 wrote, and notes the assets that they name.
// It takes them as they are: damage from before is not found by this.

#pragma once

#include <atomic>
#include <cstdint>

#include "server/store/tables.h"

namespace citygen::server {

// Works in short transactions, beside edits and other servers that seal, and can be stopped and
// taken up again. Returns how many rows it sealed.
absl::StatusOr<uint64_t> Seal(Tables& tables, const std::atomic<bool>& stop = false);

}  // namespace citygen::server
