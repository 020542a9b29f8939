// SQLite in WAL mode with synchronous=FULL: one writing connection, and a pool of reading ones.
//
// A full disk must not stop deletions, which go through the log like any write. So the log has
// space reserved, and the file is given the space for each commit beforehand: then the log can
// always be emptied into the file, and used again.

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <condition_variable>
#include <cstring>
#include <mutex>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"
#include "server/base/names.h"
#include "server/store/database.h"
#include "server/store/sqlite_connection.h"

namespace citygen::server {
namespace {

constexpr size_t kIdleReaders = 8;
// Enough for a part of an asset.
constexpr uint64_t kLogReserveBytes = 2 << 20;
constexpr int kWriterFlags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_URI;
constexpr int kReaderFlags = SQLITE_OPEN_READONLY | SQLITE_OPEN_URI;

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

using ConnectionPtr = std::unique_ptr<SqliteConnection>;

std::string Uri(const std::string& path) {
  return absl::StrCat(path.starts_with('/') ? "file://" : "file:",
                      absl::StrReplaceAll(path, {{"%", "%25"}, {"?", "%3f"}, {"#", "%23"}}));
}

absl::StatusOr<ConnectionPtr> OpenWriter(const std::string& path) {
  // SQLite would quietly open it for reading.
  if (access(path.c_str(), W_OK) != 0) return absl::UnavailableError("the store is read-only");
  ASSIGN_OR_RETURN(auto writer, SqliteConnection::Open(Uri(path), kWriterFlags));
  // Debian's default is to write zeros over all that is deleted, and so to log as much. The
  // last two show that it can write.
  for (const char* setting :
       {"PRAGMA journal_mode = WAL", "PRAGMA synchronous = FULL", "PRAGMA secure_delete = FAST",
        "PRAGMA journal_size_limit = 16777216", "BEGIN IMMEDIATE", "ROLLBACK"}) {
    RETURN_IF_ERROR(writer->Run(setting, {}).status());
  }
  return writer;
}

// Returns false if there is no log yet. SQLite holds no lock on that file, which closing would
// drop.
bool ReserveLog(const std::string& path) {
  const int log = open((path + "-wal").c_str(), O_WRONLY | O_CLOEXEC);
  if (log < 0) return false;
  if (struct statvfs disk{}; fstatvfs(log, &disk) == 0) {
    const uint64_t bytes = std::min<uint64_t>(kLogReserveBytes, disk.f_blocks * disk.f_frsize / 4);
    fallocate(log, FALLOC_FL_KEEP_SIZE, 0, static_cast<off_t>(bytes));
  }
  close(log);
  return true;
}

// A reader of a WAL file must make an index beside it. Where it cannot, and the log holds nothing,
// the file alone is the whole store.
std::string UriWithoutWriter(const std::string& path) {
  struct stat log {};
  if (stat((path + "-wal").c_str(), &log) == 0 && log.st_size > 0) return Uri(path);
  const absl::StatusOr<ConnectionPtr> reader = SqliteConnection::Open(Uri(path), kReaderFlags);
  const bool indexed = reader.ok() && (*reader)->Run("SELECT 1 FROM sqlite_master", {}).ok();
  return Uri(path) + (indexed ? "" : "?immutable=1");
}

class SqliteDatabase final : public Database {
 public:
  // With no `path`, reads take turns on the writer. With a `lock` but no writer, each write tries
  // to open one.
  SqliteDatabase(std::string path, std::unique_ptr<Descriptor> lock, ConnectionPtr writer)
      : path_(std::move(path)),
        lock_(std::move(lock)),
        writer_(std::move(writer)),
        reader_uri_(writer_ ? Uri(path_) : UriWithoutWriter(path_)) {
    if (writer_) KeepLogReserve();
  }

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
    Job job{&work};
    std::unique_lock lock(mutex_);
    waiting_.push_back(&job);
    turn_.wait(lock, [&] { return job.done || !writing_; });
    if (job.done) return job.status;

    writing_ = true;
    const std::vector<Job*> group = std::exchange(waiting_, {});
    lock.unlock();
    absl::Status committed = Commit(group);
    if (absl::IsResourceExhausted(committed) && EmptyLog().ok()) {
      committed = Commit(group);
      if (absl::IsResourceExhausted(committed) && group.size() > 1) {
        // Those that need no room, or little, do not fail for the others' sake.
        for (Job* member : group) {
          EmptyLog().IgnoreError();
          const absl::Status alone = Commit({member});
          member->status.Update(alone);
        }
        committed = absl::OkStatus();
      }
    }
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

  // Closing does this too, but says nothing if the disk is full.
  absl::Status Consolidate() override {
    std::unique_lock lock(mutex_);
    turn_.wait(lock, [&] { return !writing_; });
    return writer_ ? EmptyLog() : absl::OkStatus();
  }

  std::optional<uint64_t> Room() override {
    struct statvfs disk {};
    if (statvfs(path_.c_str(), &disk) != 0 || disk.f_blocks == 0) return std::nullopt;
    const auto unused =
        Query("SELECT freelist_count * page_size FROM pragma_freelist_count, pragma_page_size", {});
    return disk.f_bavail * disk.f_frsize + (unused.ok() ? ToNumber(unused->at(0).at(0)) : 0);
  }

  absl::Status CheckStructure(SqlConnection& reading) override {
    ASSIGN_OR_RETURN(auto rows, reading.Run("PRAGMA integrity_check(1)", {}));
    const std::string verdict = TakeText(rows.at(0).at(0));
    if (verdict == "ok") return absl::OkStatus();
    return absl::DataLossError(absl::StrReplaceAll(AsUtf8(verdict), {{"\n", " "}}));
  }

 private:
  struct Job {
    const Work* work = nullptr;
    absl::Status status;
    bool done = false;
  };

  // The disk may have been full or read-only at the start.
  absl::Status FindWriter() {
    if (writer_) return absl::OkStatus();
    if (!lock_) return absl::UnavailableError("the store is read-only");
    // A process maps the log's index once, and a reader may have done so only to read it.
    std::unique_lock lock(mutex_);
    readers_.clear();
    lock.unlock();
    ASSIGN_OR_RETURN(writer_, OpenWriter(path_));
    lock.lock();
    reader_uri_ = Uri(path_);
    readers_.clear();
    return absl::OkStatus();
  }

  void KeepLogReserve() {
    if (!log_reserved_ && !path_.empty()) log_reserved_ = ReserveLog(path_);
  }

  // Folds the log into the file, and gives back all its space but the reserve.
  absl::Status EmptyLog() {
    RETURN_IF_ERROR(FindWriter());
    ASSIGN_OR_RETURN(const auto rows, writer_->Run("PRAGMA wal_checkpoint(TRUNCATE)", {}));
    log_reserved_ = false;
    KeepLogReserve();
    if (ToNumber(rows.at(0).at(0)) == 0) return absl::OkStatus();
    return absl::UnavailableError("the store is unavailable: another program is using it");
  }

  absl::Status Commit(const std::vector<Job*>& group) {
    for (Job* job : group) job->status = absl::OkStatus();
    RETURN_IF_ERROR(FindWriter());
    absl::Status status = TryCommit(group);
    if (writer_->InTransaction()) writer_->Run("ROLLBACK", {}).IgnoreError();
    return status;
  }

  absl::Status TryCommit(const std::vector<Job*>& group) {
    RETURN_IF_ERROR(writer_->Run("BEGIN IMMEDIATE", {}).status());
    KeepLogReserve();
    ASSIGN_OR_RETURN(const int64_t pages, writer_->CountPages());
    for (Job* job : group) {
      RETURN_IF_ERROR(writer_->Run("SAVEPOINT job", {}).status());
      job->status = (*job->work)(*writer_);
      if (!job->status.ok()) {
        if (!writer_->InTransaction() || absl::IsResourceExhausted(job->status)) return job->status;
        RETURN_IF_ERROR(writer_->Run("ROLLBACK TO job", {}).status());
      }
      RETURN_IF_ERROR(writer_->Run("RELEASE job", {}).status());
    }
    RETURN_IF_ERROR(writer_->AllocatePages(pages));
    return writer_->Run("COMMIT", {}).status();
  }

  absl::Status WithReader(const Work& work) {
    if (path_.empty()) return Write(work);
    std::unique_lock lock(mutex_);
    const std::string uri = reader_uri_;
    ConnectionPtr reader;
    if (!readers_.empty()) {
      reader = std::move(readers_.back());
      readers_.pop_back();
    }
    lock.unlock();
    if (!reader) {
      ASSIGN_OR_RETURN(reader, SqliteConnection::Open(uri, kReaderFlags));
    }
    absl::Status status = work(*reader);
    lock.lock();
    if (readers_.size() < kIdleReaders && !reader->InTransaction() && uri == reader_uri_) {
      readers_.push_back(std::move(reader));
    }
    return status;
  }

  const std::string path_;
  // Closing any descriptor of a file drops SQLite's own locks on it, so this one goes last. The
  // writer outlasts the readers, because only it can fold the log into the file.
  const std::unique_ptr<Descriptor> lock_;
  ConnectionPtr writer_;       // Belongs to whoever has set `writing_`.
  bool log_reserved_ = false;  // Likewise.

  std::mutex mutex_;
  std::string reader_uri_;
  std::condition_variable turn_;
  std::vector<Job*> waiting_;
  bool writing_ = false;
  std::vector<ConnectionPtr> readers_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& path, OpenMode mode) {
  if (path == ":memory:") {
    ASSIGN_OR_RETURN(auto writer, SqliteConnection::Open(path, kWriterFlags));
    return std::make_unique<SqliteDatabase>("", nullptr, std::move(writer));
  }
  if (mode == OpenMode::kInspect) {
    if (access(path.c_str(), R_OK) != 0) return absl::NotFoundError(std::strerror(errno));
    return std::make_unique<SqliteDatabase>(path, nullptr, nullptr);
  }

  const int number = open(path.c_str(), O_RDONLY | O_CREAT | O_CLOEXEC, 0640);
  if (number < 0) return absl::FailedPreconditionError(std::strerror(errno));
  auto lock = std::make_unique<Descriptor>(number);
  if (flock(number, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    return absl::FailedPreconditionError("another server is using it");
  }
  absl::StatusOr<ConnectionPtr> writer = OpenWriter(path);
  if (absl::IsDataLoss(writer.status())) return writer.status();
  return std::make_unique<SqliteDatabase>(path, std::move(lock),
                                          std::move(writer).value_or(nullptr));
}

}  // namespace citygen::server
