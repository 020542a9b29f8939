// SQLite in WAL mode with synchronous=FULL: one writing connection, and a pool of reading ones.

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <condition_variable>
#include <cstring>
#include <mutex>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"
#include "server/store/database.h"
#include "server/store/sqlite_connection.h"

namespace citygen::server {
namespace {

constexpr size_t kIdleReaders = 8;

// An open file, which holds the lock that keeps a second server out.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }

 private:
  int number_;
};

class SqliteDatabase final : public Database {
 public:
  // With no `reader_uri`, reads take turns on the writing connection.
  SqliteDatabase(std::unique_ptr<Descriptor> lock, std::unique_ptr<SqliteConnection> writer,
                 std::string reader_uri)
      : lock_(std::move(lock)), writer_(std::move(writer)), reader_uri_(std::move(reader_uri)) {}

  absl::StatusOr<std::vector<SqlRow>> Query(const std::string& sql,
                                            const SqlRow& parameters) override {
    std::vector<SqlRow> rows;
    RETURN_IF_ERROR(WithReader([&](SqlConnection& connection) -> absl::Status {
      ASSIGN_OR_RETURN(rows, connection.Run(sql, parameters));
      return absl::OkStatus();
    }));
    return rows;
  }

  absl::Status Read(const Work& work) override {
    return WithReader([&](SqlConnection& connection) -> absl::Status {
      RETURN_IF_ERROR(connection.Run("SAVEPOINT reading", {}).status());
      absl::Status status = work(connection);
      status.Update(connection.Run("RELEASE reading", {}).status());
      return status;
    });
  }

  // Group commit: whoever finds the connection free commits everything that is waiting, so one
  // sync serves all the writes that arrived during the last.
  absl::Status Write(const Work& work) override {
    if (!writer_) return absl::UnavailableError("the store is read-only");
    Job job{&work};
    std::unique_lock lock(mutex_);
    waiting_.push_back(&job);
    turn_.wait(lock, [&] { return job.done || !writing_; });
    if (job.done) return job.status;

    writing_ = true;
    const std::vector<Job*> group = std::exchange(waiting_, {});
    lock.unlock();
    const absl::Status committed = Commit(group);
    if (writer_->InTransaction()) writer_->Run("ROLLBACK", {}).IgnoreError();
    lock.lock();
    for (Job* member : group) {
      member->status.Update(committed);
      member->done = true;
    }
    writing_ = false;
    turn_.notify_all();
    return job.status;
  }

  absl::StatusOr<bool> HasTable(const std::string& name) override {
    ASSIGN_OR_RETURN(const auto rows, Query("SELECT 1 FROM sqlite_master WHERE name = $1", {name}));
    return !rows.empty();
  }

 private:
  struct Job {
    const Work* work = nullptr;
    absl::Status status;
    bool done = false;
  };

  absl::Status Commit(const std::vector<Job*>& group) {
    RETURN_IF_ERROR(writer_->Run("BEGIN IMMEDIATE", {}).status());
    for (Job* job : group) {
      RETURN_IF_ERROR(writer_->Run("SAVEPOINT job", {}).status());
      job->status = (*job->work)(*writer_);
      if (!job->status.ok()) {
        if (!writer_->InTransaction()) return job->status;
        RETURN_IF_ERROR(writer_->Run("ROLLBACK TO job", {}).status());
      }
      RETURN_IF_ERROR(writer_->Run("RELEASE job", {}).status());
    }
    return writer_->Run("COMMIT", {}).status();
  }

  absl::Status WithReader(const Work& work) {
    if (reader_uri_.empty()) return Write(work);
    std::unique_ptr<SqliteConnection> reader;
    if (const std::lock_guard lock(mutex_); !readers_.empty()) {
      reader = std::move(readers_.back());
      readers_.pop_back();
    }
    if (!reader) {
      ASSIGN_OR_RETURN(reader,
                       SqliteConnection::Open(reader_uri_, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI));
    }
    absl::Status status = work(*reader);
    const std::lock_guard lock(mutex_);
    if (readers_.size() < kIdleReaders && !reader->InTransaction()) {
      readers_.push_back(std::move(reader));
    }
    return status;
  }

  // Closing any descriptor of a file drops SQLite's own locks on it, so this one goes last. The
  // writer outlasts the readers, because only it can fold the log into the file.
  const std::unique_ptr<Descriptor> lock_;
  const std::unique_ptr<SqliteConnection> writer_;
  const std::string reader_uri_;

  std::mutex mutex_;
  std::condition_variable turn_;
  std::vector<Job*> waiting_;
  bool writing_ = false;
  std::vector<std::unique_ptr<SqliteConnection>> readers_;
};

std::string Uri(const std::string& path) {
  return absl::StrCat(path.starts_with('/') ? "file://" : "file:",
                      absl::StrReplaceAll(path, {{"%", "%25"}, {"?", "%3f"}, {"#", "%23"}}));
}

absl::StatusOr<std::unique_ptr<Database>> OpenForReading(const std::string& path,
                                                         std::unique_ptr<Descriptor> lock) {
  if (access(path.c_str(), R_OK) != 0) return absl::NotFoundError(std::strerror(errno));
  const bool has_log = access((path + "-wal").c_str(), F_OK) == 0;
  auto database = std::make_unique<SqliteDatabase>(nullptr, nullptr, Uri(path));
  // A reader of a WAL file must make an index beside it. Where it cannot, and there is no log, the
  // file alone is the whole store.
  const bool immutable = !has_log && !database->HasTable("").ok();
  database.reset();
  return std::make_unique<SqliteDatabase>(std::move(lock), nullptr,
                                          Uri(path) + (immutable ? "?immutable=1" : ""));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& path, OpenMode mode) {
  constexpr int kFlags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_URI;
  if (path == ":memory:") {
    ASSIGN_OR_RETURN(auto writer, SqliteConnection::Open(path, kFlags));
    return std::make_unique<SqliteDatabase>(nullptr, std::move(writer), "");
  }
  if (mode == OpenMode::kInspect) return OpenForReading(path, nullptr);

  const int number = open(path.c_str(), O_RDONLY | O_CREAT | O_CLOEXEC, 0640);
  if (number < 0) return absl::FailedPreconditionError(std::strerror(errno));
  auto lock = std::make_unique<Descriptor>(number);
  if (flock(number, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    return absl::FailedPreconditionError("another server is using it");
  }
  if (access(path.c_str(), W_OK) != 0) return OpenForReading(path, std::move(lock));

  ASSIGN_OR_RETURN(auto writer, SqliteConnection::Open(Uri(path), kFlags));
  for (const char* setting : {"PRAGMA journal_mode = WAL", "PRAGMA synchronous = FULL",
                              "PRAGMA journal_size_limit = 16777216"}) {
    const absl::Status status = writer->Run(setting, {}).status();
    if (absl::IsDataLoss(status)) return status;
    if (!status.ok()) {
      writer.reset();
      return OpenForReading(path, std::move(lock));
    }
  }
  return std::make_unique<SqliteDatabase>(std::move(lock), std::move(writer), Uri(path));
}

}  // namespace citygen::server
