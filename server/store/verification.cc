#include "server/store/verification.h"

#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "server/base/log.h"
#include "server/store/asset_store.h"
#include "server/store/records.h"

namespace citygen::server {
namespace {

struct RevisionRange {
  uint64_t first = 0;
  uint64_t last = 0;
};

std::string Describe(RevisionRange range) {
  return range.first == range.last ? absl::StrCat("revision ", range.first)
                                   : absl::StrCat("revisions ", range.first, " to ", range.last);
}

// A revision can be read from a sound snapshot, through sound records. `lost` is in order.
std::vector<RevisionRange> Unreadable(const std::vector<RevisionRange>& lost,
                                      const std::set<uint64_t>& snapshots, uint64_t newest) {
  std::vector<RevisionRange> ranges;
  for (const RevisionRange& gap : lost) {
    for (uint64_t first = gap.first; first <= gap.last;) {
      const auto snapshot = snapshots.lower_bound(first);
      const uint64_t end = snapshot == snapshots.end() ? newest + 1 : *snapshot;
      if (end > first && (ranges.empty() || ranges.back().last < first)) {
        ranges.push_back({first, end - 1});
      }
      first = end + 1;
    }
  }
  return ranges;
}

class Verifier {
 public:
  Verifier(SqlConnection& connection, bool upgraded, Verification& result)
      : connection_(connection), upgraded_(upgraded), result_(result) {}

  // Where the database cannot read its own pages, the rest is still looked at.
  absl::Status Note(const std::string& subject, const absl::Status& status) {
    if (!absl::IsDataLoss(status)) return status;
    result_.faults.push_back(absl::StrCat(subject, ": ", status.message()));
    return absl::OkStatus();
  }

  absl::Status CheckCities() {
    RETURN_IF_ERROR(reader_.EachCity([this](const Checked<CityRecord>& city) {
      ++result_.cities;
      const std::string name = "city " + QuoteForLog(city.row.id);
      return Note(name, Count(city) ? CheckHistory(name, city.row)
                                    : absl::DataLossError("its own record is damaged"));
    }));
    const std::string sql = absl::StrCat(
        "SELECT DISTINCT city FROM citygen_snapshots WHERE city NOT IN (SELECT city FROM "
        "citygen_cities)",
        upgraded_ ? " AND city NOT IN (SELECT city FROM citygen_discards)" : "");
    ASSIGN_OR_RETURN(const auto orphans, connection_.Run(sql, {}));
    for (const SqlRow& row : orphans) {
      result_.faults.push_back(
          absl::StrCat("there is history of a city that is missing, with key ", ToNumber(row[0])));
    }
    return absl::OkStatus();
  }

  absl::Status CheckAssets() {
    ASSIGN_OR_RETURN(auto assets,
                     connection_.Run("SELECT sha256, size FROM citygen_assets ORDER BY 1", {}));
    for (SqlRow& row : assets) {
      ++result_.assets;
      const std::string sha256 = TakeText(row[0]);
      const absl::StatusOr<bool> whole =
          ReadAssetParts(connection_, sha256, ToNumber(row[1]), nullptr);
      if (!whole.ok() && !absl::IsDataLoss(whole.status())) return whole.status();
      if (!whole.value_or(false)) RETURN_IF_ERROR(NoteAsset(sha256, "damaged"));
    }
    if (!upgraded_) return absl::OkStatus();
    ASSIGN_OR_RETURN(auto missing,
                     connection_.Run("SELECT DISTINCT sha256 FROM citygen_asset_uses"
                                     " JOIN citygen_cities USING (city) WHERE uploaded = 1 AND"
                                     " sha256 NOT IN (SELECT sha256 FROM citygen_assets)",
                                     {}));
    for (SqlRow& row : missing) RETURN_IF_ERROR(NoteAsset(TakeText(row[0]), "missing"));
    return absl::OkStatus();
  }

 private:
  // Returns whether the row can be used.
  template <typename Row>
  bool Count(const Checked<Row>& checked) {
    if (checked.integrity == Integrity::kUnsealed) ++result_.unsealed_records;
    return !checked.damaged();
  }

  // Calls `visit` on the city's rows from `first` on, as `read` gives them.
  template <typename Read, typename Visit>
  absl::Status EachRow(Read read, const CityRecord& city, uint64_t first, int64_t at_once,
                       Visit visit) {
    while (true) {
      ASSIGN_OR_RETURN(
          const auto rows,
          (reader_.*read)(city.key, "AND revision >= $2 AND revision <= $3 ORDER BY 1 LIMIT $4",
                          {Number(first), Number(city.revision), at_once}));
      for (const auto& each : rows) visit(each.row.revision, Count(each));
      if (rows.size() < at_once) return absl::OkStatus();
      first = std::max(first, rows.back().row.revision) + 1;
    }
  }

  absl::Status CheckHistory(const std::string& name, const CityRecord& city) {
    const auto fault = [&](const auto&... words) {
      result_.faults.push_back(absl::StrCat(name, ": ", words...));
    };
    std::set<uint64_t> snapshots;
    RETURN_IF_ERROR(EachRow(&RecordReader::Snapshots, city, city.first_revision, 4,
                            [&](uint64_t revision, bool usable) {
                              if (usable) snapshots.insert(revision);
                              if (!usable)
                                fault("the snapshot of revision ", revision, " is damaged");
                            }));

    std::vector<RevisionRange> lost;
    uint64_t next = city.first_revision + 1;
    const auto reach = [&](uint64_t revision) {
      if (revision > next) lost.push_back({next, revision - 1});
      next = revision + 1;
    };
    RETURN_IF_ERROR(
        EachRow(&RecordReader::Journal, city, next, 500, [&](uint64_t revision, bool usable) {
          ++result_.revisions;
          if (usable) reach(revision);
        }));
    reach(city.revision + 1);
    ++result_.revisions;
    for (const RevisionRange& gap : lost) fault("the journal is damaged at ", Describe(gap));

    lost.insert(lost.begin(), {city.first_revision, city.first_revision});
    for (const RevisionRange& range : Unreadable(lost, snapshots, city.revision)) {
      fault(Describe(range), " cannot be read");
    }
    return absl::OkStatus();
  }

  absl::Status NoteAsset(const std::string& sha256, const char* state) {
    std::vector<std::string> users;
    if (upgraded_) {
      ASSIGN_OR_RETURN(auto rows, connection_.Run("SELECT id FROM citygen_asset_uses JOIN"
                                                  " citygen_cities USING (city) WHERE sha256 = $1"
                                                  " ORDER BY id",
                                                  {sha256}));
      for (SqlRow& row : rows) users.push_back(QuoteForLog(TakeBytes(row[0])));
    }
    result_.faults.push_back(absl::StrCat("asset ", QuoteForLog(sha256), " is ", state,
                                          "; upload it again", users.empty() ? "" : ". Named by ",
                                          absl::StrJoin(users, ", ")));
    return absl::OkStatus();
  }

  SqlConnection& connection_;
  const bool upgraded_;
  const RecordReader reader_{connection_, upgraded_};
  Verification& result_;
};

}  // namespace

absl::StatusOr<Verification> Verify(Tables& tables) {
  Verification result;
  const absl::Status status =
      tables.database().Read([&](SqlConnection& connection) -> absl::Status {
        Verifier verifier(connection, tables.upgraded(), result);
        RETURN_IF_ERROR(
            verifier.Note("the database", tables.database().CheckStructure(connection)));
        RETURN_IF_ERROR(verifier.Note("the cities", verifier.CheckCities()));
        return verifier.Note("the assets", verifier.CheckAssets());
      });
  if (status.ok()) return result;
  if (result.faults.empty()) return status;
  // PostgreSQL ends a transaction that meets a bad page.
  result.faults.push_back(absl::StrCat("the rest was not checked: ", status.message()));
  return result;
}

}  // namespace citygen::server
