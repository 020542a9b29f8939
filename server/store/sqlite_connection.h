#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "server/store/database.h"

struct sqlite3;
struct sqlite3_stmt;

namespace citygen::server {

// One connection with its prepared statements, for one thread at a time.
class SqliteConnection final : public SqlConnection {
 public:
  // `flags` are those of sqlite3_open_v2.
  static absl::StatusOr<std::unique_ptr<SqliteConnection>> Open(const std::string& name, int flags);
  ~SqliteConnection() override;

  absl::StatusOr<std::vector<SqlRow>> Run(const std::string& sql,
                                          const SqlRow& parameters) override;

  // Gives the file the space for what this transaction has added, if that is more than
  // `pages_before`, so that the log can always be folded into it.
  absl::Status AllocatePages(int64_t pages_before);
  absl::StatusOr<int64_t> CountPages();

  // SQLite ends a transaction by itself after some errors.
  bool InTransaction() const;

 private:
  absl::Status LastError() const;

  sqlite3* handle_ = nullptr;
  std::map<std::string, sqlite3_stmt*> statements_;
};

}  // namespace citygen::server
