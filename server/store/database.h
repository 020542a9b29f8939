// The little that the store needs of an SQL database. SQLite and PostgreSQL each implement it, so
// the store's queries are written once.

#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"

namespace citygen::server {

struct Blob {
  std::string bytes;
};

// Null is read as 0.
using SqlValue = std::variant<int64_t, std::string, Blob>;
using SqlRow = std::vector<SqlValue>;

// SQLite lets any column hold any type, so a damaged file must not be able to make these throw.
inline int64_t ToNumber(const SqlValue& value) {
  const auto* number = std::get_if<int64_t>(&value);
  return number != nullptr ? *number : 0;
}
inline std::string TakeText(SqlValue& value) {
  auto* text = std::get_if<std::string>(&value);
  return text != nullptr ? std::move(*text) : std::string();
}
inline std::string TakeBytes(SqlValue& value) {
  auto* blob = std::get_if<Blob>(&value);
  return blob != nullptr ? std::move(blob->bytes) : std::string();
}

class SqlConnection {
 public:
  virtual ~SqlConnection() = default;

  // Runs one statement, whose parameters are $1, $2 and so on. BYTEA is the type of a blob.
  virtual absl::StatusOr<std::vector<SqlRow>> Run(const std::string& sql,
                                                  const SqlRow& parameters) = 0;
};

enum class Holding { kShared, kAlone };

// An error has a payload of this name if it came of waiting too long for a lock.
inline constexpr char kLockTimeout[] = "citygen.lock_timeout";

// The keys to hold while tables or cities are made, and while assets are claimed or removed. Any
// other is a city's.
inline constexpr int64_t kCatalogueKey = -1;
inline constexpr int64_t kAssetsKey = -2;

// Safe to call from any thread. Errors are UNAVAILABLE when trying again may help,
// RESOURCE_EXHAUSTED for a full disk and DATA_LOSS for a damaged one.
class Database {
 public:
  using Work = std::function<absl::Status(SqlConnection&)>;

  // Hears what any server announces. An empty message means that some may have been missed.
  using Listener = std::function<void(const std::string& message)>;

  virtual ~Database() = default;

  // One query, which sees every write that has returned.
  virtual absl::StatusOr<std::vector<SqlRow>> Query(const std::string& sql,
                                                    const SqlRow& parameters) = 0;

  // Runs queries that all see one state.
  virtual absl::Status Read(const Work& work) = 0;

  // Runs `work` as a transaction, perhaps on another thread, and returns OK only once it is on
  // disk. If `work` fails, none of it happens. If the commit fails, it may have happened. On a
  // full disk that no other server shares, `work` may be undone and run once more.
  virtual absl::Status Write(const Work& work) = 0;

  virtual absl::StatusOr<bool> HasTable(const std::string& name) = 0;

  // Leaves nothing that has been written in a log of the database's own, if a file is all that
  // somebody might copy.
  virtual absl::Status Consolidate() { return absl::OkStatus(); }

  // How many more bytes it could hold, if that is known.
  virtual std::optional<uint64_t> Room() { return std::nullopt; }

  // DATA_LOSS if it finds fault with its own pages and indexes.
  virtual absl::Status CheckStructure(SqlConnection& /*reading*/) { return absl::OkStatus(); }

  // Whether other servers may write too. If not, the calls below do nothing.
  virtual bool shared() const { return false; }

  // Sends up to 7,000 bytes of text when the transaction commits.
  virtual absl::Status Announce(SqlConnection& /*transaction*/, const std::string& /*message*/) {
    return absl::OkStatus();
  }

  // Replaces the listener. On return the old one is no longer running.
  virtual void Listen(const Listener& /*listener*/) {}

  // Whether the listener has to ask for announcements, since they are not brought to it.
  virtual bool polling() const { return false; }

  // Holds `key` until the transaction ends. Those who have to wait for it are served in order.
  virtual absl::Status Hold(SqlConnection& /*transaction*/, int64_t /*key*/, Holding /*holding*/) {
    return absl::OkStatus();
  }
};

enum class OpenMode {
  kServe,    // Creates what is missing. A SQLite file is locked against a second server.
  kFill,     // The same, but an older format is not upgraded until something is written.
  kInspect,  // Only reads, and may do so beside a running server.
};

// `path` may be ":memory:". A file that cannot be written is only read, until it can be.
absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& path, OpenMode mode);

// Only an inspection will take a standby.
absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url, OpenMode mode);

}  // namespace citygen::server
