// Reads a city's history back from the store.

#pragma once

#include <functional>

#include "server/history/version.h"
#include "server/resources/context.h"

namespace citygen::journal {
class Record;
}
namespace citygen::v1 {
class Revision;
}

namespace citygen::server {

// Of a long stretch of the journal, no more is read at a time.
inline constexpr uint64_t kRowsAtOnce = 256;

absl::StatusOr<journal::Record> ParseRecord(const JournalRow& row);

// Calls `visit` on each of the revisions `first` to `last`, until it fails. All must exist.
absl::Status ReadRevisions(Store& store, CityKey city, uint64_t first, uint64_t last,
                           const std::function<absl::Status(const v1::Revision&)>& visit);

// The newest snapshot at or before `revision`.
absl::StatusOr<Version> LoadSnapshot(Context& context, CityKey city, uint64_t revision);

// Takes `version` to the revision after it.
absl::Status Advance(Version& version, const v1::Revision& next, const AssetSource& assets);

}  // namespace citygen::server
