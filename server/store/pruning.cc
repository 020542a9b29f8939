#include "server/store/pruning.h"

#include "absl/strings/str_cat.h"
#include "core/base/assert.h"
#include "core/base/status_macros.h"

namespace citygen::server {
namespace {

absl::Status RemoveRows(Tables& tables, const char* table, CityKey city, int64_t last,
                        int64_t at_once) {
  const std::string sql = absl::StrCat(
      "DELETE FROM ", table, " WHERE city = $1 AND revision IN (SELECT revision FROM ", table,
      " WHERE city = $1 AND revision <= $2 ORDER BY revision LIMIT $3)", " RETURNING revision");
  while (true) {
    const auto gone = tables.Write(sql, {Number(city), last, at_once});
    // Even a deletion is logged, and on a full disk the log has only its reserve.
    if (absl::IsResourceExhausted(gone.status()) && at_once > 1) {
      at_once = (at_once + 7) / 8;
    } else if (!gone.ok() || gone->size() < at_once) {
      return gone.status();
    }
  }
}

}  // namespace

absl::Status NoteDiscard(SqlConnection& transaction, CityKey city) {
  return transaction
      .Run("INSERT INTO citygen_discards VALUES ($1) ON CONFLICT DO NOTHING", {Number(city)})
      .status();
}

absl::Status Discard(Tables& tables, CityKey city) {
  // What to remove comes from a row that has a checksum, so that no damage can widen it.
  ASSIGN_OR_RETURN(const auto kept, RecordReader(tables, /*upgraded=*/true).City(city));
  if (kept && kept->damaged()) return absl::OkStatus();
  const int64_t first = kept ? static_cast<int64_t>(kept->row.first_revision) : INT64_MAX;
  // Snapshots go first: to one who finds a gap in the journal, their absence tells of a deletion.
  RETURN_IF_ERROR(RemoveRows(tables, "citygen_snapshots", city, first - 1, 16));
  RETURN_IF_ERROR(RemoveRows(tables, "citygen_journal", city, first, 1000));
  RETURN_IF_ERROR(RemoveRows(tables, "citygen_asset_uses", city, first - 1, 1000));
  // Unless the city has been pruned further or deleted meanwhile.
  return tables
      .Write(
          "DELETE FROM citygen_discards WHERE city = $1 AND"
          " coalesce((SELECT first_revision FROM citygen_cities WHERE city = $1), $2) = $3",
          {Number(city), int64_t{INT64_MAX}, first})
      .status();
}

absl::Status Prune(Tables& tables, const CityRecord& city, uint64_t revision,
                   int64_t made_by_micros) {
  CITYGEN_ASSERT(revision <= city.revision);
  CityRecord pruned = city;
  while (pruned.first_revision == city.first_revision) {
    ASSIGN_OR_RETURN(
        const auto found,
        RecordReader(tables, /*upgraded=*/true)
            .Snapshots(city.key,
                       "AND revision > $2 AND revision <= $3 AND create_micros <= $4"
                       " ORDER BY revision DESC LIMIT 1",
                       {Number(city.first_revision), Number(revision), made_by_micros}));
    if (found.empty()) return absl::OkStatus();
    if (found[0].integrity == Integrity::kSound) pruned.first_revision = found[0].row.revision;
    revision = std::min(revision, found[0].row.revision) - 1;
  }

  bool first_to_prune = false;
  RETURN_IF_ERROR(tables.Write([&](SqlConnection& transaction) -> absl::Status {
    ASSIGN_OR_RETURN(
        const auto changed,
        transaction.Run("UPDATE citygen_cities SET first_revision = $3, checksum = $4 WHERE"
                        " city = $1 AND first_revision = $2 AND sealed_revision >= $3"
                        " RETURNING city",
                        {Number(city.key), Number(city.first_revision),
                         Number(pruned.first_revision), Checksum(pruned)}));
    first_to_prune = !changed.empty();
    return first_to_prune ? NoteDiscard(transaction, city.key) : absl::OkStatus();
  }));
  if (!first_to_prune) return absl::OkStatus();
  tables.Count(Counter::kPrunedRevisions,
               static_cast<double>(pruned.first_revision - city.first_revision));
  return Discard(tables, city.key);
}

}  // namespace citygen::server
