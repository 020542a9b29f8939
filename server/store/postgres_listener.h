// Hears what the servers that share a PostgreSQL announce.
//
// That is LISTEN's job, but a pooler in transaction mode drops notifications without a word. So the
// listener keeps sending itself one from a second connection. If a new connection hears none, it
// polls a table instead, and asks the other servers to copy their announcements there.

#pragma once

#include <atomic>
#include <chrono>
#include <memory>
#include <string>
#include <thread>

#include "server/base/clock.h"
#include "server/store/database.h"
#include "server/store/postgres_connection.h"

namespace citygen::server {

// Sends announcements. Safe to use from any thread.
class PostgresAnnouncer {
 public:
  absl::Status Announce(SqlConnection& transaction, const std::string& message) const;

  // Some server polls, and has made the table. Call it again every few seconds.
  void CopyToTable();

 private:
  std::atomic<Clock::time_point> copy_until_{};
};

class PostgresListener {
 public:
  // Calls `listener` on a thread of its own, until it is destroyed.
  PostgresListener(std::string url, PostgresAnnouncer& announcer, Database::Listener listener);
  ~PostgresListener();

  bool polling() const { return polling_; }

 private:
  void Run();
  absl::Status Connect();
  absl::Status Hear(std::chrono::milliseconds patience);
  void Probe();
  absl::Status BeginPolling();
  absl::Status Poll();
  // On the second connection.
  absl::StatusOr<std::vector<SqlRow>> Ask(const std::string& sql, const SqlRow& parameters);

  const std::string url_;
  const std::string name_;  // By which it knows its own probes.
  PostgresAnnouncer& announcer_;
  const Database::Listener listener_;

  // These belong to the thread.
  std::unique_ptr<PostgresConnection> listening_;
  std::unique_ptr<PostgresConnection> asking_;
  bool proven_ = false;   // A probe has arrived on this connection.
  bool awaited_ = false;  // The last probe has not.
  Clock::time_point next_connection_;
  Clock::time_point next_probe_;
  std::string polled_;  // The database's snapshot at the last poll.

  std::atomic<bool> polling_ = false;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace citygen::server
