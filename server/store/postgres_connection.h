#pragma once

#include <chrono>
#include <memory>
#include <string>
#include <vector>

#include "server/store/database.h"

struct pg_conn;

namespace citygen::server {

// One connection, for one thread at a time. No call waits for long: a server that stays silent is
// treated as gone, and the connection as broken.
class PostgresConnection final : public SqlConnection {
 public:
  static absl::StatusOr<std::unique_ptr<PostgresConnection>> Open(const std::string& url,
                                                                  OpenMode mode);
  ~PostgresConnection() override;

  absl::StatusOr<std::vector<SqlRow>> Run(const std::string& sql,
                                          const SqlRow& parameters) override;

  // Waits up to `patience` for notifications, and returns their payloads.
  absl::StatusOr<std::vector<std::string>> Notifications(std::chrono::milliseconds patience);

  // Whether it is outside any transaction and, as far as can be told without asking, still open.
  bool Reusable();

 private:
  absl::Status AwaitResult();
  absl::Status Break(const std::string& reason);

  pg_conn* handle_ = nullptr;
  bool broken_ = false;
};

}  // namespace citygen::server
