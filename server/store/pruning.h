// Removes history: all of a deleted city's, and the oldest of a city that is pruned.
//
// The city's own row changes first, and is what readers go by. The rows that it no longer needs
// are then removed a few at a time, so that no edit waits long and a full disk is no obstacle.

#pragma once

#include <cstdint>

#include "server/store/records.h"
#include "server/store/tables.h"

namespace citygen::server {

// Records, in the transaction that deletes or prunes a city, that there are rows to discard.
absl::Status NoteDiscard(SqlConnection& transaction, CityKey city);

// Removes them. It can be repeated after a failure, by any server.
absl::Status Discard(Tables& tables, CityKey city);

// Makes the city begin at its newest snapshot that is sound, is at or before `revision`, and was
// made by `made_by_micros`; if there is one.
absl::Status Prune(Tables& tables, const CityRecord& city, uint64_t revision,
                   int64_t made_by_micros);

}  // namespace citygen::server
