#include "server/store/records.h"

#include <xxhash.h>

#include <algorithm>
#include <initializer_list>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace citygen::server {
namespace {

constexpr int64_t kCitiesAtOnce = 1000;

// A row's checksum, and the revision up to which it may not lack one.
constexpr char kSealColumns[] =
    "checksum, (SELECT sealed_revision FROM citygen_cities WHERE city = $1)";

// Numbers go in as decimal text, which is the same on every machine.
int64_t HashFields(CityKey city, std::initializer_list<absl::AlphaNum> fields) {
  uint64_t hash = 0;
  for (const absl::AlphaNum& field : fields) {
    hash = XXH3_64bits_withSeed(field.data(), field.size(), hash);
  }
  return static_cast<int64_t>(hash) ^ static_cast<int64_t>(city);
}

uint64_t ToRevision(const SqlValue& value) { return static_cast<uint64_t>(ToNumber(value)); }

Integrity Judge(int64_t computed, const SqlValue& stored, bool sealed) {
  if (ToNumber(stored) == computed) return Integrity::kSound;
  return ToNumber(stored) == 0 && !sealed ? Integrity::kUnsealed : Integrity::kDamaged;
}

}  // namespace

int64_t Checksum(const CityRecord& city) {
  return HashFields(city.key, {"city", city.id, city.creator, city.request_id, city.create_micros,
                               city.first_revision});
}

int64_t Checksum(CityKey city, const JournalRow& row) {
  return HashFields(city, {"journal", row.revision, row.author, row.request_id, row.record});
}

int64_t Checksum(CityKey city, const Snapshot& snapshot) {
  return HashFields(city, {"snapshot", snapshot.revision, snapshot.create_micros, snapshot.record});
}

absl::StatusOr<std::vector<Checked<CityRecord>>> RecordReader::Cities(
    const std::string& clauses, const SqlRow& parameters) const {
  const std::string sql =
      absl::StrCat("SELECT id, city, revision, creator, request_id, create_micros, update_micros, ",
                   upgraded_ ? "first_revision, checksum, sealed_revision" : "1, 0, 0",
                   " FROM citygen_cities ", clauses);
  ASSIGN_OR_RETURN(auto rows, connection_.Run(sql, parameters));
  std::vector<Checked<CityRecord>> cities;
  cities.reserve(rows.size());
  for (SqlRow& row : rows) {
    CityRecord city = {.id = TakeBytes(row[0]),
                       .key = CityKey{ToNumber(row[1])},
                       .revision = ToRevision(row[2]),
                       .creator = TakeBytes(row[3]),
                       .request_id = TakeBytes(row[4]),
                       .create_micros = ToNumber(row[5]),
                       .update_micros = ToNumber(row[6]),
                       .first_revision = ToRevision(row[7])};
    // A revision that is too low would pass for the newest. One too high cannot be read.
    const bool behind = ToNumber(row[2]) < std::max(ToNumber(row[7]), ToNumber(row[9]));
    const Integrity integrity =
        behind ? Integrity::kDamaged : Judge(Checksum(city), row[8], ToNumber(row[9]) != 0);
    cities.push_back({std::move(city), integrity});
  }
  return cities;
}

absl::StatusOr<std::optional<Checked<CityRecord>>> RecordReader::City(CityKey city) const {
  ASSIGN_OR_RETURN(auto found, Cities("WHERE city = $1", {Number(city)}));
  if (found.empty()) return std::nullopt;
  return std::move(found[0]);
}

absl::Status RecordReader::EachCity(
    const std::function<absl::Status(const Checked<CityRecord>&)>& visit) const {
  ASSIGN_OR_RETURN(auto cities, Cities("ORDER BY id LIMIT $1", {kCitiesAtOnce}));
  for (std::string after;;) {
    for (const Checked<CityRecord>& city : cities) RETURN_IF_ERROR(visit(city));
    if (cities.size() < kCitiesAtOnce || cities.back().row.id <= after) return absl::OkStatus();
    after = cities.back().row.id;
    ASSIGN_OR_RETURN(cities,
                     Cities("WHERE id > $1 ORDER BY id LIMIT $2", {Blob{after}, kCitiesAtOnce}));
  }
}

absl::StatusOr<std::vector<Checked<JournalRow>>> RecordReader::Journal(CityKey city,
                                                                       const std::string& clauses,
                                                                       SqlRow parameters) const {
  parameters.insert(parameters.begin(), Number(city));
  const std::string sql = absl::StrCat("SELECT revision, author, request_id, record, ",
                                       upgraded_ ? kSealColumns : "0, 0",
                                       " FROM citygen_journal WHERE city = $1 ", clauses);
  ASSIGN_OR_RETURN(auto rows, connection_.Run(sql, parameters));
  std::vector<Checked<JournalRow>> journal;
  journal.reserve(rows.size());
  for (SqlRow& row : rows) {
    JournalRow entry = {ToRevision(row[0]), TakeBytes(row[1]), TakeBytes(row[2]),
                        TakeBytes(row[3])};
    const Integrity integrity =
        Judge(Checksum(city, entry), row[4], entry.revision <= ToRevision(row[5]));
    journal.push_back({std::move(entry), integrity});
  }
  return journal;
}

absl::StatusOr<std::vector<Checked<Snapshot>>> RecordReader::Snapshots(CityKey city,
                                                                       const std::string& clauses,
                                                                       SqlRow parameters) const {
  parameters.insert(parameters.begin(), Number(city));
  const std::string sql =
      absl::StrCat("SELECT revision, record, ",
                   upgraded_ ? absl::StrCat("create_micros, ", kSealColumns) : "0, 0, 0",
                   " FROM citygen_snapshots WHERE city = $1 ", clauses);
  ASSIGN_OR_RETURN(auto rows, connection_.Run(sql, parameters));
  std::vector<Checked<Snapshot>> snapshots;
  snapshots.reserve(rows.size());
  for (SqlRow& row : rows) {
    Snapshot snapshot = {ToRevision(row[0]), TakeBytes(row[1]), ToNumber(row[2])};
    const Integrity integrity =
        Judge(Checksum(city, snapshot), row[3], snapshot.revision <= ToRevision(row[4]));
    snapshots.push_back({std::move(snapshot), integrity});
  }
  return snapshots;
}

}  // namespace citygen::server
