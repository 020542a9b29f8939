// Reads a city's history back from the store.

#pragma once

#include <functional>
#include <span>
#include <vector>

#include "citygen/v1/edit.pb.h"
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

// One revision, read but not yet plotted.
struct StoredRevision {
  uint64_t revision = 0;
  uint64_t snapshot = 0;  // The revision of the snapshot that it was read from.
  v1::City document;
  // What `document` still lacks. Only an endless city has any, since its changes start from
  // records that it generates.
  std::vector<v1::CityChange> changes;
};

absl::StatusOr<StoredRevision> ReadStored(Store& store, CityKey city, uint64_t revision, Job& job);

// It plots the city once, however often its settings have changed since the snapshot.
absl::StatusOr<Version> LoadVersion(const StoredRevision& stored, const Assets& assets, Job& job);

// The version after `revisions`, which follow `version`. Likewise, it plots each road once at most.
absl::StatusOr<Version> Advance(Version version, std::span<const v1::Revision> revisions,
                                const AssetSource& assets);

}  // namespace citygen::server
