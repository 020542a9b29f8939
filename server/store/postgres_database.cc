// PostgreSQL, shared by any number of servers: a pool of connections, and one more that listens.

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/store/database.h"
#include "server/store/postgres_connection.h"

namespace citygen::server {
namespace {

using namespace std::chrono_literals;

constexpr int kMaxConnections = 16;
constexpr auto kPoolPatience = 5s;
constexpr auto kListenerTick = 200ms;
// A connection that dies without a word is found out by asking something of it.
constexpr auto kListenerProbe = 2s;

class PostgresDatabase final : public Database {
 public:
  PostgresDatabase(std::string url, OpenMode mode, std::unique_ptr<PostgresConnection> first)
      : url_(std::move(url)), mode_(mode) {
    idle_.push_back(std::move(first));
  }
  ~PostgresDatabase() override { StopListening(); }

  absl::StatusOr<std::vector<SqlRow>> Query(const std::string& sql,
                                            const SqlRow& parameters) override {
    std::vector<SqlRow> rows;
    RETURN_IF_ERROR(WithConnection([&](SqlConnection& connection) -> absl::Status {
      ASSIGN_OR_RETURN(rows, connection.Run(sql, parameters));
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
    return transaction.Run("SELECT pg_notify('citygen', $1)", {message}).status();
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
    StopListening();
    if (!listener) return;
    listening_ = true;
    listener_ = std::thread([this, listener] {
      while (listening_) {
        Follow(listener).IgnoreError();
        if (listening_) std::this_thread::sleep_for(kListenerTick);
      }
    });
  }

 private:
  void StopListening() {
    listening_ = false;
    if (listener_.joinable()) listener_.join();
  }

  // Passes on notifications until the connection is lost.
  absl::Status Follow(const Listener& listener) {
    ASSIGN_OR_RETURN(const auto connection, PostgresConnection::Open(url_, mode_));
    RETURN_IF_ERROR(connection->Run("LISTEN citygen", {}).status());
    listener("");
    auto probed = std::chrono::steady_clock::now();
    while (listening_) {
      ASSIGN_OR_RETURN(const auto messages, connection->Notifications(kListenerTick));
      for (const std::string& message : messages) listener(message);
      if (const auto now = std::chrono::steady_clock::now(); now - probed > kListenerProbe) {
        RETURN_IF_ERROR(connection->Run("SELECT 1", {}).status());
        probed = now;
      }
    }
    return absl::OkStatus();
  }

  absl::Status Transaction(const char* begin, const Work& work) {
    return WithConnection([&](SqlConnection& connection) -> absl::Status {
      RETURN_IF_ERROR(connection.Run(begin, {}).status());
      absl::Status status = work(connection);
      status.Update(connection.Run(status.ok() ? "COMMIT" : "ROLLBACK", {}).status());
      return status;
    });
  }

  absl::Status WithConnection(const Work& work) {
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

  std::mutex mutex_;
  std::condition_variable returned_;
  std::vector<std::unique_ptr<PostgresConnection>> idle_;
  int lent_ = 0;

  std::atomic<bool> listening_ = false;
  std::thread listener_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url, OpenMode mode) {
  ASSIGN_OR_RETURN(auto first, PostgresConnection::Open(url, mode));
  return std::make_unique<PostgresDatabase>(url, mode, std::move(first));
}

}  // namespace citygen::server
