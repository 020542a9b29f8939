// The rows that hold a city, and their checksums.
//
// A checksum is the XXH3 of all that a row says, with the city's key added by exclusive or: so a
// row is also known in the wrong place, and a copy can give a city a new key without vouching for
// its rows anew. A row that a server of format 1 wrote has 0, and is trusted until it is sealed.

#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/database.h"

namespace citygen::server {

// Tells a city from an earlier one of the same id.
enum class CityKey : int64_t {};

struct CityRecord {
  std::string id;
  CityKey key{};
  uint64_t revision = 1;
  std::string creator;
  std::string request_id;
  int64_t create_micros = 0;  // Since 1970.
  int64_t update_micros = 0;
  // The oldest that is kept. It has a snapshot, and the journal begins after it.
  uint64_t first_revision = 1;
};

struct JournalRow {
  uint64_t revision = 0;
  std::string author;
  std::string request_id;  // May be empty.
  std::string record;
};

struct Snapshot {
  uint64_t revision = 0;
  std::string record;
  int64_t create_micros = 0;  // The store sets it.
};

inline SqlValue Number(CityKey key) { return static_cast<int64_t>(key); }
inline SqlValue Number(uint64_t number) { return static_cast<int64_t>(number); }

// A city's leaves out `revision` and `update_micros`, which a server of format 1 may change.
int64_t Checksum(const CityRecord& city);
int64_t Checksum(CityKey city, const JournalRow& row);
int64_t Checksum(CityKey city, const Snapshot& snapshot);

enum class Integrity { kSound, kUnsealed, kDamaged };

template <typename Row>
struct Checked {
  bool damaged() const { return integrity == Integrity::kDamaged; }

  Row row;
  Integrity integrity = Integrity::kDamaged;
};

// Reads rows, in either format, and judges each.
class RecordReader {
 public:
  RecordReader(SqlConnection& connection, bool upgraded)
      : connection_(connection), upgraded_(upgraded) {}

  // `clauses` follow the name of the table.
  absl::StatusOr<std::vector<Checked<CityRecord>>> Cities(const std::string& clauses,
                                                          const SqlRow& parameters) const;
  absl::StatusOr<std::optional<Checked<CityRecord>>> City(CityKey city) const;
  // In order of id, until `visit` fails.
  absl::Status EachCity(const std::function<absl::Status(const Checked<CityRecord>&)>& visit) const;

  // `clauses` follow "WHERE city = $1", so `parameters` begin with $2.
  absl::StatusOr<std::vector<Checked<JournalRow>>> Journal(CityKey city, const std::string& clauses,
                                                           SqlRow parameters) const;
  absl::StatusOr<std::vector<Checked<Snapshot>>> Snapshots(CityKey city, const std::string& clauses,
                                                           SqlRow parameters) const;

 private:
  SqlConnection& connection_;
  const bool upgraded_;
};

}  // namespace citygen::server
