#pragma once

#include <chrono>
#include <initializer_list>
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

  // These two keep their settings to the transaction, since a pooler may give the session to
  // another client afterwards. The first is a transaction of one statement.
  absl::StatusOr<std::vector<SqlRow>> RunAlone(const std::string& sql, const SqlRow& parameters);
  absl::Status Begin(const char* begin);

  absl::Status Listen(std::initializer_list<const char*> channels);

  struct Notification {
    std::string channel;
    std::string payload;
  };
  // Waits up to `patience` for some.
  absl::StatusOr<std::vector<Notification>> Notifications(std::chrono::milliseconds patience);

  // Whether it is outside any transaction and, as far as can be told without asking, still open.
  bool Reusable();

 private:
  // Runs `first`, if not null, and then `sql`, in one round trip. Returns the rows of `sql`.
  absl::StatusOr<std::vector<SqlRow>> RunAfter(const char* first, const std::string& sql,
                                               const SqlRow& parameters);
  absl::Status Send(const char* sql, const SqlRow& parameters);
  absl::Status AwaitResult();
  std::vector<Notification> TakeNotifications();
  absl::Status Break(const std::string& reason);

  pg_conn* handle_ = nullptr;
  bool broken_ = false;
  bool listening_ = false;
  bool overheard_ = false;  // It was sent notifications that it had not asked for.
};

}  // namespace citygen::server
