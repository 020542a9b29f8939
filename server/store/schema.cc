#include "server/store/schema.h"

#include <algorithm>
#include <random>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/status_macros.h"
#include "server/store/store.h"

namespace citygen::server {
namespace {

constexpr const char* kSchema[] = {
    "CREATE TABLE IF NOT EXISTS citygen_format (version BIGINT PRIMARY KEY)",

    // Ids are bytes so that no locale has a say in their order.
    "CREATE TABLE IF NOT EXISTS citygen_cities (id BYTEA PRIMARY KEY, city BIGINT NOT NULL UNIQUE,"
    " revision BIGINT NOT NULL, creator BYTEA NOT NULL, request_id BYTEA NOT NULL,"
    " create_micros BIGINT NOT NULL, update_micros BIGINT NOT NULL)",

    "CREATE TABLE IF NOT EXISTS citygen_snapshots (city BIGINT NOT NULL, revision BIGINT NOT NULL,"
    " record BYTEA NOT NULL, PRIMARY KEY (city, revision))",

    "CREATE TABLE IF NOT EXISTS citygen_journal (city BIGINT NOT NULL, revision BIGINT NOT NULL,"
    " author BYTEA NOT NULL, request_id BYTEA NOT NULL, record BYTEA NOT NULL,"
    " PRIMARY KEY (city, revision))",

    "CREATE INDEX IF NOT EXISTS citygen_journal_authors"
    " ON citygen_journal (city, author, revision)",

    "CREATE UNIQUE INDEX IF NOT EXISTS citygen_journal_requests"
    " ON citygen_journal (city, author, request_id) WHERE length(request_id) > 0",

    "CREATE TABLE IF NOT EXISTS citygen_assets (sha256 TEXT PRIMARY KEY, size BIGINT NOT NULL)",

    "CREATE TABLE IF NOT EXISTS citygen_asset_parts (sha256 TEXT NOT NULL, part BIGINT NOT NULL,"
    " data BYTEA NOT NULL, PRIMARY KEY (sha256, part))",
};

struct Table {
  const char* name;
  std::vector<std::string> columns;
  size_t key_columns;  // How many of the first columns are unique together.
  int rows_at_once;
};

absl::Status CopyTable(const Table& table, int64_t key_mask, SqlConnection& from,
                       SqlConnection& to) {
  std::vector<std::string> marks;
  for (size_t i = 1; i <= table.columns.size(); ++i) marks.push_back(absl::StrCat("$", i));
  const auto keys = static_cast<ptrdiff_t>(table.key_columns);
  const std::string columns = absl::StrJoin(table.columns, ", ");
  const std::string key = absl::StrJoin(table.columns.begin(), table.columns.begin() + keys, ", ");
  const std::string after = absl::StrCat(
      " WHERE (", key, ") > (", absl::StrJoin(marks.begin(), marks.begin() + keys, ", "), ")");
  const std::string insert = absl::StrCat("INSERT INTO ", table.name, " (", columns, ") VALUES (",
                                          absl::StrJoin(marks, ", "), ")");
  const size_t city = std::ranges::find(table.columns, "city") - table.columns.begin();
  for (SqlRow last;;) {
    ASSIGN_OR_RETURN(
        const auto rows,
        from.Run(absl::StrCat("SELECT ", columns, " FROM ", table.name, last.empty() ? "" : after,
                              " ORDER BY ", key, " LIMIT ", table.rows_at_once),
                 last));
    if (rows.empty()) return absl::OkStatus();
    for (SqlRow row : rows) {
      if (auto* number = city < row.size() ? std::get_if<int64_t>(&row[city]) : nullptr) {
        *number ^= key_mask;
      }
      RETURN_IF_ERROR(to.Run(insert, row).status());
    }
    last.assign(rows.back().begin(), rows.back().begin() + keys);
  }
}

}  // namespace

absl::Status PrepareSchema(Database& database, OpenMode mode) {
  ASSIGN_OR_RETURN(const bool exists, database.HasTable("citygen_format"));
  if (!exists) {
    if (mode == OpenMode::kInspect) return absl::NotFoundError("it is not a Citygen store");
    RETURN_IF_ERROR(database.Write([&](SqlConnection& connection) -> absl::Status {
      RETURN_IF_ERROR(database.Hold(connection, kCatalogueKey, Holding::kAlone));
      for (const char* sql : kSchema) RETURN_IF_ERROR(connection.Run(sql, {}).status());
      return connection
          .Run("INSERT INTO citygen_format VALUES ($1) ON CONFLICT DO NOTHING", {kStoreFormat})
          .status();
    }));
  }
  ASSIGN_OR_RETURN(const auto rows, database.Query("SELECT max(version) FROM citygen_format", {}));
  const auto* version = std::get_if<int64_t>(&rows.at(0).at(0));
  if (version == nullptr || *version < 1) return absl::DataLossError("it has no format version");
  if (*version > kStoreFormat) {
    return absl::FailedPreconditionError(
        absl::StrCat("it has store format ", *version, ", and this server reads only up to format ",
                     kStoreFormat, "; use a newer citygen-server"));
  }
  return absl::OkStatus();
}

absl::Status CopyTables(Database& from, Database& to) {
  const Table tables[] = {
      {"citygen_cities",
       {"id", "city", "revision", "creator", "request_id", "create_micros", "update_micros"},
       1,
       1000},
      {"citygen_snapshots", {"city", "revision", "record"}, 2, 8},
      {"citygen_journal", {"city", "revision", "author", "request_id", "record"}, 2, 500},
      {"citygen_assets", {"sha256", "size"}, 1, 1000},
      {"citygen_asset_parts", {"sha256", "part", "data"}, 2, 16},
  };
  std::random_device random;
  const int64_t key_mask = std::uniform_int_distribution<int64_t>(1, INT64_MAX)(random);
  return from.Read([&](SqlConnection& source) {
    return to.Write([&](SqlConnection& target) -> absl::Status {
      RETURN_IF_ERROR(to.Hold(target, kCatalogueKey, Holding::kAlone));
      for (const Table& table : tables) {
        ASSIGN_OR_RETURN(const auto rows,
                         target.Run(absl::StrCat("SELECT 1 FROM ", table.name, " LIMIT 1"), {}));
        if (!rows.empty()) return absl::FailedPreconditionError("the target is not empty");
      }
      for (const Table& table : tables) RETURN_IF_ERROR(CopyTable(table, key_mask, source, target));
      return absl::OkStatus();
    });
  });
}

}  // namespace citygen::server
