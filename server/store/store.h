// What a server keeps: for each city, snapshots and a journal keyed by revision; and assets by
// their hash. Records are opaque here.
//
// Every call is atomic and safe from any thread. A write that returns OK is on disk. One that
// returns UNAVAILABLE may or may not have happened.

#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/store/database.h"

namespace citygen::server {

// Rises when an older server could no longer read a store correctly.
inline constexpr int64_t kStoreFormat = 1;

// Tells a city from an earlier one of the same id.
enum class CityKey : int64_t {};

struct CityRecord {
  std::string id;
  CityKey key{};
  uint64_t revision = 1;
  std::string creator;
  std::string request_id;
  int64_t create_micros = 0;  // Since 1970.
  int64_t update_micros = 0;
};

struct JournalRow {
  uint64_t revision = 0;
  std::string author;
  std::string request_id;  // May be empty.
  std::string record;
};

struct Snapshot {
  uint64_t revision = 0;
  std::string record;
};

// What another server that shares the store has done.
struct Notice {
  enum class Kind {
    kChanged,  // The city has new revisions, or is gone.
    kMessage,  // From Broadcast.
    kMissed,   // Any city may have changed.
  };
  Kind kind = Kind::kMissed;
  CityKey city{};
  std::string message;
};

class Store {
 public:
  // `location` is a SQLite file or a postgresql:// URL. A newer format is refused.
  static absl::StatusOr<std::unique_ptr<Store>> Open(const std::string& location,
                                                     OpenMode mode = OpenMode::kServe);
  explicit Store(std::unique_ptr<Database> database);

  // ALREADY_EXISTS if the id is taken; OUT_OF_RANGE if there are `max_cities` already.
  absl::Status CreateCity(const CityRecord& city, const std::string& snapshot, uint64_t max_cities);
  absl::StatusOr<CityRecord> FindCity(const std::string& id);
  // In order of id, as bytes.
  absl::StatusOr<std::vector<CityRecord>> ListCities(const std::string& after, int limit);
  absl::StatusOr<uint64_t> CountCities();
  absl::Status DeleteCity(const CityRecord& city);

  // Adds consecutive rows, and a snapshot if given. ABORTED unless the first follows the city's
  // newest revision, which is how servers that race are put in order; NOT_FOUND if it is gone.
  // DEADLINE_EXCEEDED, with nothing written, after waiting some seconds for another server's turn.
  absl::Status Append(CityKey city, std::span<const JournalRow> rows,
                      const std::optional<Snapshot>& snapshot, int64_t micros);

  // Runs `work` once, while other servers' appends to the city wait. They are let go if this one
  // is silent for 3 s, and not held at all if no turn is to be had, so an Append in it can still
  // lose.
  void InTurn(CityKey city, const std::function<void()>& work);

  // The newest at or before `revision`.
  absl::StatusOr<Snapshot> ReadSnapshot(CityKey city, uint64_t revision);
  // Revisions `first` to `last`, in order; only those by `author` unless that is empty.
  absl::StatusOr<std::vector<JournalRow>> ReadJournal(CityKey city, uint64_t first, uint64_t last,
                                                      const std::string& author = "");
  absl::StatusOr<std::optional<JournalRow>> FindRequest(CityKey city, const std::string& author,
                                                        const std::string& request_id);
  // The author's newest row at or before `revision`.
  absl::StatusOr<std::optional<JournalRow>> FindLastBy(CityKey city, const std::string& author,
                                                       uint64_t revision);

  // Storing an asset twice does no harm.
  absl::Status PutAsset(const std::string& sha256, const std::string& bytes);
  absl::StatusOr<std::optional<uint64_t>> AssetSize(const std::string& sha256);
  absl::StatusOr<std::string> ReadAsset(const std::string& sha256);

  // Whether other servers may write too. If not, there are no notices.
  bool shared() const { return database_->shared(); }
  // Passes up to 5,000 bytes to the other servers, without storing them.
  absl::Status Broadcast(CityKey city, const std::string& message);
  // Replaces the subscriber. On return the old one is no longer running.
  void Subscribe(std::function<void(const Notice&)> subscriber);

  // Copies one consistent state of this store, which may be in use, into one that holds nothing.
  // All of it arrives, or none.
  absl::Status CopyTo(Store& target);

 private:
  absl::Status Announce(SqlConnection& transaction, CityKey city, const std::string& message);
  bool HasTurn(CityKey city);

  const std::unique_ptr<Database> database_;
  const std::string sender_;  // By which this store knows its own announcements.
  std::mutex mutex_;
  std::set<CityKey> turns_;  // Those that this server holds, or waits for.
};

// `location` without any password, for logs and errors.
std::string DescribeStore(const std::string& location);

}  // namespace citygen::server
