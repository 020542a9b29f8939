// Which assets each city's history names, and the removal of those that none does.
//
// Uses are noted in the transaction that stores a record, which shares a lock that removal takes
// alone. So either the removal sees the use, or the writer sees the removal and fails: no revision
// is ever stored without its assets.

#pragma once

#include <atomic>
#include <set>
#include <string>
#include <string_view>

#include "server/store/records.h"
#include "server/store/tables.h"

namespace citygen::server {

// Every Protobuf string in `record` that is 64 lower-case hexadecimal digits. It knows no message,
// so it misses no field that is added later; a label taken for a hash only keeps an asset longer.
std::set<std::string> HashesIn(std::string_view record);

absl::Status NoteUses(SqlConnection& transaction, CityKey city, uint64_t revision,
                      const std::set<std::string>& hashes);

// For a record that is being stored. FAILED_PRECONDITION if it names an asset that was removed
// since the caller read it.
absl::Status ClaimUses(Database& database, SqlConnection& transaction, CityKey city,
                       uint64_t revision, std::string_view record);

// Marks the assets that have become unused, and removes those that were marked at `marked_by` or
// before. None is removed while any city is unsealed.
absl::Status RemoveUnusedAssets(Tables& tables, int64_t now_micros, int64_t marked_by,
                                const std::atomic<bool>& stop);

}  // namespace citygen::server
