#include "server/store/sealing.h"

#include "core/base/status_macros.h"
#include "server/base/clock.h"
#include "server/store/asset_uses.h"
#include "server/store/records.h"

namespace citygen::server {
namespace {

constexpr int64_t kRevisionsSealedAtOnce = 256;

// One transaction's work on a city.
class Sealer {
 public:
  Sealer(SqlConnection& transaction, CityKey city)
      : transaction_(transaction), reader_(transaction, /*upgraded=*/true), city_(city) {}

  // Returns whether there may be more to do.
  absl::StatusOr<bool> SealSome() {
    // The update keeps the city's other writers waiting.
    ASSIGN_OR_RETURN(const auto locked,
                     transaction_.Run("UPDATE citygen_cities SET checksum = checksum"
                                      " WHERE city = $1 RETURNING sealed_revision",
                                      {Number(city_)}));
    ASSIGN_OR_RETURN(const auto city, reader_.City(city_));
    if (locked.empty() || !city || city->damaged()) return false;
    const SqlValue& after = locked[0][0];
    // By rows that exist, since `revision` may be damaged and huge.
    ASSIGN_OR_RETURN(const auto journal,
                     reader_.Journal(city_, "AND revision > $2 ORDER BY revision LIMIT $3",
                                     {after, kRevisionsSealedAtOnce}));
    const bool more = journal.size() == kRevisionsSealedAtOnce &&
                      journal.back().row.revision < city->row.revision;
    const uint64_t last = more ? journal.back().row.revision : city->row.revision;
    ASSIGN_OR_RETURN(
        const auto snapshots,
        reader_.Snapshots(city_, "AND revision > $2 AND revision <= $3", {after, Number(last)}));
    for (const Checked<JournalRow>& each : journal) {
      if (each.integrity == Integrity::kUnsealed) RETURN_IF_ERROR(SealRow(each.row));
    }
    for (const Checked<Snapshot>& each : snapshots) {
      if (each.integrity == Integrity::kUnsealed) RETURN_IF_ERROR(SealRow(each.row));
    }
    RETURN_IF_ERROR(
        transaction_
            .Run("UPDATE citygen_cities SET sealed_revision = $2, checksum = $3 WHERE city = $1",
                 {Number(city_), Number(last), Checksum(city->row)})
            .status());
    return more;
  }

  uint64_t sealed() const { return sealed_; }

 private:
  absl::Status SealRow(const JournalRow& row) {
    ++sealed_;
    RETURN_IF_ERROR(NoteUses(transaction_, city_, row.revision, HashesIn(row.record)));
    return transaction_
        .Run("UPDATE citygen_journal SET checksum = $3 WHERE city = $1 AND revision = $2",
             {Number(city_), Number(row.revision), Checksum(city_, row)})
        .status();
  }

  absl::Status SealRow(Snapshot row) {
    ++sealed_;
    row.create_micros = WallMicros();  // Its true time is not known, and is no later.
    RETURN_IF_ERROR(NoteUses(transaction_, city_, row.revision, HashesIn(row.record)));
    return transaction_
        .Run(
            "UPDATE citygen_snapshots SET create_micros = $3, checksum = $4"
            " WHERE city = $1 AND revision = $2",
            {Number(city_), Number(row.revision), row.create_micros, Checksum(city_, row)})
        .status();
  }

  SqlConnection& transaction_;
  const RecordReader reader_;
  const CityKey city_;
  uint64_t sealed_ = 0;
};

}  // namespace

absl::StatusOr<uint64_t> Seal(Tables& tables, const std::atomic<bool>& stop) {
  RETURN_IF_ERROR(tables.Upgrade());
  ASSIGN_OR_RETURN(
      const auto cities,
      tables.Run("SELECT city FROM citygen_cities WHERE sealed_revision < revision", {}));
  uint64_t total = 0;
  for (const SqlRow& row : cities) {
    for (bool more = true; more && !stop;) {
      uint64_t sealed = 0;
      const absl::Status status = tables.Write([&](SqlConnection& transaction) -> absl::Status {
        Sealer sealer(transaction, CityKey{ToNumber(row[0])});
        ASSIGN_OR_RETURN(more, sealer.SealSome());
        sealed = sealer.sealed();
        return absl::OkStatus();
      });
      // A page that the database cannot read is no reason to leave other cities unsealed.
      if (absl::IsDataLoss(status)) break;
      RETURN_IF_ERROR(status);
      total += sealed;
    }
  }
  return total;
}

}  // namespace citygen::server
