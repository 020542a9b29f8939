#include "server/store/tables.h"

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/log.h"

namespace citygen::server {
namespace {

constexpr const char* kFormat1[] = {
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

// Tables are locked in the order in which an append writes to them.
constexpr const char* kFormat1To2[] = {
    "ALTER TABLE citygen_cities ADD COLUMN first_revision BIGINT NOT NULL DEFAULT 1",
    // Up to it, the city's rows all have checksums, and the assets that they name are noted.
    "ALTER TABLE citygen_cities ADD COLUMN sealed_revision BIGINT NOT NULL DEFAULT 0",
    "ALTER TABLE citygen_cities ADD COLUMN checksum BIGINT NOT NULL DEFAULT 0",
    "ALTER TABLE citygen_journal ADD COLUMN checksum BIGINT NOT NULL DEFAULT 0",
    "ALTER TABLE citygen_snapshots ADD COLUMN create_micros BIGINT NOT NULL DEFAULT 0",
    "ALTER TABLE citygen_snapshots ADD COLUMN checksum BIGINT NOT NULL DEFAULT 0",
    // When it was found unused, or 0.
    "ALTER TABLE citygen_assets ADD COLUMN unused_micros BIGINT NOT NULL DEFAULT 0",

    // A city's last revision that names a hash, and whether that was an asset's when first named.
    ("CREATE TABLE citygen_asset_uses (city BIGINT NOT NULL, sha256 TEXT NOT NULL,"
     " revision BIGINT NOT NULL, uploaded BIGINT NOT NULL, PRIMARY KEY (city, sha256))"),
    "CREATE INDEX citygen_asset_users ON citygen_asset_uses (sha256)",

    "CREATE TABLE citygen_removed_assets (sha256 TEXT PRIMARY KEY, remove_micros BIGINT NOT NULL)",

    // Cities that were deleted or pruned, and whose rows have not all been removed yet.
    "CREATE TABLE citygen_discards (city BIGINT PRIMARY KEY)",

    "UPDATE citygen_format SET version = 2",
};

absl::StatusOr<int64_t> ReadFormat(SqlConnection& connection) {
  ASSIGN_OR_RETURN(const auto rows, connection.Run("SELECT max(version) FROM citygen_format", {}));
  const int64_t format = ToNumber(rows.at(0).at(0));
  if (format < 1) return absl::DataLossError("it has no format version");
  if (format <= kStoreFormat) return format;
  return absl::FailedPreconditionError(absl::StrCat("it has store format ", format,
                                                    ", and this server reads only up to format ",
                                                    kStoreFormat, "; use a newer citygen-server"));
}

absl::Status UpgradeFormat(SqlConnection& transaction) {
  ASSIGN_OR_RETURN(const int64_t format, ReadFormat(transaction));
  if (format == kStoreFormat) return absl::OkStatus();
  for (const char* sql : kFormat1To2) RETURN_IF_ERROR(transaction.Run(sql, {}).status());
  return absl::OkStatus();
}

absl::Status MakeTables(SqlConnection& transaction) {
  // Another server may have been first, and be at work by now.
  RETURN_IF_ERROR(transaction.Run(kFormat1[0], {}).status());
  ASSIGN_OR_RETURN(const auto made, transaction.Run("SELECT 1 FROM citygen_format", {}));
  if (!made.empty()) return absl::OkStatus();
  for (const char* sql : kFormat1) RETURN_IF_ERROR(transaction.Run(sql, {}).status());
  RETURN_IF_ERROR(transaction.Run("INSERT INTO citygen_format VALUES (1)", {}).status());
  return UpgradeFormat(transaction);
}

absl::Status ChangeTables(Database& database, absl::Status (*change)(SqlConnection&)) {
  return database.Write([&](SqlConnection& transaction) -> absl::Status {
    RETURN_IF_ERROR(database.Hold(transaction, kCatalogueKey, Holding::kAlone));
    return change(transaction);
  });
}

}  // namespace

absl::StatusOr<std::unique_ptr<Tables>> Tables::Open(std::unique_ptr<Database> database,
                                                     OpenMode mode, Metrics* metrics) {
  ASSIGN_OR_RETURN(const bool exists, database->HasTable("citygen_format"));
  if (!exists) {
    if (mode == OpenMode::kInspect) return absl::NotFoundError("it is not a Citygen store");
    RETURN_IF_ERROR(ChangeTables(*database, MakeTables));
  }
  auto tables = std::make_unique<Tables>(std::move(database), metrics);
  ASSIGN_OR_RETURN(const int64_t format, ReadFormat(*tables));
  tables->upgraded_ = format == kStoreFormat;
  return tables;
}

absl::Status Tables::Upgrade() {
  if (upgraded_) return absl::OkStatus();
  RETURN_IF_ERROR(ChangeTables(*database_, UpgradeFormat));
  if (!upgraded_.exchange(true)) {
    Log(Level::kInfo, "upgraded the store", {{"format", absl::StrCat(kStoreFormat)}});
  }
  return absl::OkStatus();
}

absl::Status Tables::Write(const Database::Work& work) {
  RETURN_IF_ERROR(Upgrade());
  return database_->Write(work);
}

absl::StatusOr<std::vector<SqlRow>> Tables::Write(const std::string& sql,
                                                  const SqlRow& parameters) {
  std::vector<SqlRow> rows;
  RETURN_IF_ERROR(Write([&](SqlConnection& transaction) -> absl::Status {
    ASSIGN_OR_RETURN(rows, transaction.Run(sql, parameters));
    return absl::OkStatus();
  }));
  return rows;
}

absl::Status Tables::ReportDamage(const std::string& what) {
  Count(Counter::kDamagedReads, 1);
  Log(Level::kError, "the store is damaged: run citygen-server verify", {{"error", what}});
  return absl::DataLossError(what);
}

void Tables::Count(Counter counter, double amount) {
  if (metrics_ != nullptr) metrics_->Add(counter, amount);
}

}  // namespace citygen::server
