#include "server/store/sqlite_connection.h"

#include <sqlite3.h>

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/names.h"

namespace citygen::server {
namespace {

constexpr int kBusyMilliseconds = 5000;
constexpr int kChunkBytes = 64 << 10;

absl::Status DiskFull() { return absl::ResourceExhaustedError("the store's disk is full"); }

int Bind(sqlite3_stmt* statement, int index, const SqlValue& value) {
  if (const auto* number = std::get_if<int64_t>(&value)) {
    return sqlite3_bind_int64(statement, index, *number);
  }
  if (const auto* text = std::get_if<std::string>(&value)) {
    return sqlite3_bind_text64(statement, index, text->data(), text->size(), SQLITE_STATIC,
                               SQLITE_UTF8);
  }
  const std::string& bytes = std::get<Blob>(value).bytes;
  return sqlite3_bind_blob64(statement, index, bytes.data(), bytes.size(), SQLITE_STATIC);
}

SqlValue Column(sqlite3_stmt* statement, int index) {
  const int type = sqlite3_column_type(statement, index);
  if (type != SQLITE_TEXT && type != SQLITE_BLOB) {
    return static_cast<int64_t>(sqlite3_column_int64(statement, index));
  }
  const auto* data = static_cast<const char*>(sqlite3_column_blob(statement, index));
  std::string bytes;
  if (data != nullptr) bytes.assign(data, sqlite3_column_bytes(statement, index));
  if (type == SQLITE_TEXT) return bytes;
  return Blob{std::move(bytes)};
}

}  // namespace

absl::StatusOr<std::unique_ptr<SqliteConnection>> SqliteConnection::Open(const std::string& name,
                                                                         int flags) {
  auto connection = std::make_unique<SqliteConnection>();
  if (sqlite3_open_v2(name.c_str(), &connection->handle_, flags | SQLITE_OPEN_NOMUTEX, nullptr) !=
      SQLITE_OK) {
    return connection->LastError();
  }
  sqlite3_busy_timeout(connection->handle_, kBusyMilliseconds);
  return connection;
}

SqliteConnection::~SqliteConnection() {
  for (const auto& [sql, statement] : statements_) sqlite3_finalize(statement);
  sqlite3_close(handle_);
}

absl::StatusOr<std::vector<SqlRow>> SqliteConnection::Run(const std::string& sql,
                                                          const SqlRow& parameters) {
  sqlite3_stmt*& statement = statements_[sql];
  if (statement == nullptr) {
    // To SQLite $2 is a name, numbered by where it first appears; ?2 is the second parameter.
    std::string numbered = sql;
    std::replace(numbered.begin(), numbered.end(), '$', '?');
    if (sqlite3_prepare_v2(handle_, numbered.c_str(), -1, &statement, nullptr) != SQLITE_OK) {
      return LastError();
    }
  }
  int code = SQLITE_OK;
  for (size_t i = 0; i < parameters.size() && code == SQLITE_OK; ++i) {
    code = Bind(statement, static_cast<int>(i + 1), parameters[i]);
  }
  std::vector<SqlRow> rows;
  if (code == SQLITE_OK) {
    while ((code = sqlite3_step(statement)) == SQLITE_ROW) {
      SqlRow& row = rows.emplace_back();
      for (int i = 0; i < sqlite3_column_count(statement); ++i) row.push_back(Column(statement, i));
    }
  }
  const absl::Status status = code == SQLITE_DONE ? absl::OkStatus() : LastError();
  sqlite3_reset(statement);
  sqlite3_clear_bindings(statement);
  if (!status.ok()) return status;
  return rows;
}

absl::StatusOr<int64_t> SqliteConnection::CountPages() {
  ASSIGN_OR_RETURN(const auto rows, Run("PRAGMA page_count", {}));
  return ToNumber(rows.at(0).at(0));
}

absl::Status SqliteConnection::AllocatePages(int64_t pages_before) {
  ASSIGN_OR_RETURN(const int64_t pages, CountPages());
  if (pages <= pages_before) return absl::OkStatus();
  ASSIGN_OR_RETURN(const auto page_bytes, Run("PRAGMA page_size", {}));
  // A hint allocates only if the file grows by chunks.
  int chunk = kChunkBytes;
  sqlite3_int64 bytes = pages * ToNumber(page_bytes.at(0).at(0));
  sqlite3_file_control(handle_, "main", SQLITE_FCNTL_CHUNK_SIZE, &chunk);
  const int code = sqlite3_file_control(handle_, "main", SQLITE_FCNTL_SIZE_HINT, &bytes);
  // A database in memory has no file.
  return code == SQLITE_OK || code == SQLITE_NOTFOUND ? absl::OkStatus() : DiskFull();
}

bool SqliteConnection::InTransaction() const { return sqlite3_get_autocommit(handle_) == 0; }

absl::Status SqliteConnection::LastError() const {
  // It may quote a damaged schema.
  const std::string message = AsUtf8(sqlite3_errmsg(handle_));
  switch (sqlite3_errcode(handle_)) {
    case SQLITE_FULL:
      return DiskFull();
    case SQLITE_READONLY:
      return absl::UnavailableError("the store is read-only");
    case SQLITE_IOERR:
      return absl::UnavailableError("the store's disk is failing, full or read-only");
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
      return absl::DataLossError(absl::StrCat("the store cannot be read: ", message));
    case SQLITE_BUSY:
    case SQLITE_LOCKED:
    case SQLITE_CANTOPEN:
    case SQLITE_NOMEM:
      return absl::UnavailableError(absl::StrCat("the store is unavailable: ", message));
    default:
      return absl::InternalError(absl::StrCat("the store failed: ", message));
  }
}

}  // namespace citygen::server
