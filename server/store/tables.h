// A store's tables, in SQL that SQLite and PostgreSQL both take, and their upgrade from an older
// format. Safe to use from any thread.
//
// Format 2 only adds to format 1, so a server of format 1 that is running on PostgreSQL goes on
// working. What it writes has no checksums until it is sealed: see sealing.h.

#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/metrics/metrics.h"
#include "server/store/database.h"

namespace citygen::server {

// Rises when an older server could no longer read a store correctly.
inline constexpr int64_t kStoreFormat = 2;

// As a connection, it runs each query by itself.
class Tables final : public SqlConnection {
 public:
  // Makes them if there are none and `mode` allows it, and refuses a newer format. `metrics` may
  // be null.
  static absl::StatusOr<std::unique_ptr<Tables>> Open(std::unique_ptr<Database> database,
                                                      OpenMode mode, Metrics* metrics);

  Tables(std::unique_ptr<Database> database, Metrics* metrics)
      : database_(std::move(database)), metrics_(metrics) {}

  Database& database() { return *database_; }

  // Whether they have today's format. A store that cannot be written is read in its own.
  bool upgraded() const { return upgraded_; }
  // Rewrites no row, so it is quick whatever their number.
  absl::Status Upgrade();

  absl::StatusOr<std::vector<SqlRow>> Run(const std::string& sql,
                                          const SqlRow& parameters) override {
    return database_->Query(sql, parameters);
  }

  // Both upgrade first. The second is a transaction of one statement.
  absl::Status Write(const Database::Work& work);
  absl::StatusOr<std::vector<SqlRow>> Write(const std::string& sql, const SqlRow& parameters);

  // Tells the operator, who would not hear of damage that a reader can go round. Returns DATA_LOSS.
  absl::Status ReportDamage(const std::string& what);

  void Count(Counter counter, double amount);

 private:
  const std::unique_ptr<Database> database_;
  Metrics* const metrics_;
  std::atomic<bool> upgraded_ = false;
};

}  // namespace citygen::server
