// PostgreSQL, shared by any number of servers: a pool of connections, and a listener.

#include <condition_variable>
#include <mutex>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/database.h"
#include "server/store/postgres_connection.h"
#include "server/store/postgres_listener.h"

namespace citygen::server {
namespace {

using namespace std::chrono_literals;

constexpr int kMaxConnections = 16;
constexpr auto kPoolPatience = 5s;

class PostgresDatabase final : public Database {
 public:
  PostgresDatabase(std::string url, OpenMode mode, std::unique_ptr<PostgresConnection> first)
      : url_(std::move(url)), mode_(mode) {
    idle_.push_back(std::move(first));
  }

  absl::StatusOr<std::vector<SqlRow>> Query(const std::string& sql,
                                            const SqlRow& parameters) override {
    std::vector<SqlRow> rows;
    RETURN_IF_ERROR(WithConnection([&](PostgresConnection& connection) -> absl::Status {
      ASSIGN_OR_RETURN(rows, connection.RunAlone(sql, parameters));
      return absl::OkStatus();
    }));
    return rows;
  }

  absl::Status Read(const Work& work) override {
    return Transaction(
        "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
        [&](SqlConnection& connection) -> absl::Status {
          // It locks nothing, and a copy may pause while it writes.
          RETURN_IF_ERROR(
              connection.Run("SET LOCAL idle_in_transaction_session_timeout = 0", {}).status());
          return work(connection);
        });
  }

  absl::Status Write(const Work& work) override {
    return Transaction("BEGIN ISOLATION LEVEL READ COMMITTED", work);
  }

  absl::StatusOr<bool> HasTable(const std::string& name) override {
    ASSIGN_OR_RETURN(const auto rows, Query("SELECT 1 WHERE to_regclass($1) IS NOT NULL", {name}));
    return !rows.empty();
  }

  bool shared() const override { return true; }

  absl::Status Announce(SqlConnection& transaction, const std::string& message) override {
    return announcer_.Announce(transaction, message);
  }

  // Two keys with one remainder wait for each other, which costs only time.
  absl::Status Hold(SqlConnection& transaction, int64_t key, Holding holding) override {
    return transaction
        .Run(absl::StrCat("SELECT pg_advisory_xact_lock",
                          holding == Holding::kShared ? "_shared" : "",
                          "(hashtext('citygen'), ($1 % 2147483648)::integer)"),
             {key})
        .status();
  }

  void Listen(const Listener& listener) override {
    auto next = listener ? std::make_unique<PostgresListener>(url_, announcer_, listener) : nullptr;
    // The old one is joined after the lock.
    const std::lock_guard lock(mutex_);
    listener_.swap(next);
  }

  bool polling() const override {
    const std::lock_guard lock(mutex_);
    return listener_ && listener_->polling();
  }

 private:
  absl::Status Transaction(const char* begin, const Work& work) {
    return WithConnection([&](PostgresConnection& connection) -> absl::Status {
      RETURN_IF_ERROR(connection.Begin(begin));
      absl::Status status = work(connection);
      status.Update(connection.Run(status.ok() ? "COMMIT" : "ROLLBACK", {}).status());
      return status;
    });
  }

  absl::Status WithConnection(const std::function<absl::Status(PostgresConnection&)>& work) {
    absl::StatusOr<std::unique_ptr<PostgresConnection>> connection = nullptr;
    {
      std::unique_lock lock(mutex_);
      if (!returned_.wait_for(lock, kPoolPatience, [&] { return lent_ < kMaxConnections; })) {
        return absl::UnavailableError("the store is unavailable: every connection is busy");
      }
      ++lent_;
      for (; !idle_.empty() && !*connection; idle_.pop_back()) {
        if (idle_.back()->Reusable()) connection = std::move(idle_.back());
      }
    }
    if (!*connection) connection = PostgresConnection::Open(url_, mode_);
    absl::Status status = connection.ok() ? work(**connection) : connection.status();

    const std::lock_guard lock(mutex_);
    if (connection.ok()) idle_.push_back(*std::move(connection));
    --lent_;
    returned_.notify_one();
    return status;
  }

  const std::string url_;
  const OpenMode mode_;

  PostgresAnnouncer announcer_;

  mutable std::mutex mutex_;
  std::condition_variable returned_;
  std::vector<std::unique_ptr<PostgresConnection>> idle_;
  int lent_ = 0;
  std::unique_ptr<PostgresListener> listener_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url, OpenMode mode) {
  ASSIGN_OR_RETURN(auto first, PostgresConnection::Open(url, mode));
  return std::make_unique<PostgresDatabase>(url, mode, std::move(first));
}

}  // namespace citygen::server
