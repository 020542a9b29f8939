// What a server keeps: for each city, snapshots and a journal keyed by revision; and assets by
// their hash. Records are opaque here.
//
// Every call is atomic and safe from any thread. A write that returns OK is on disk. One that
// returns UNAVAILABLE may or may not have happened. A read gives what was written, or DATA_LOSS.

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
#include "server/store/asset_store.h"
#include "server/store/records.h"
#include "server/store/tables.h"

namespace citygen::server {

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
  // `location` is a SQLite file or a postgresql:// URL. A newer format is refused. To be served, an
  // older one is upgraded and sealed; if it is a file that cannot be written, once it can be.
  static absl::StatusOr<std::unique_ptr<Store>> Open(const std::string& location,
                                                     OpenMode mode = OpenMode::kServe,
                                                     Metrics* metrics = nullptr);
  explicit Store(std::unique_ptr<Tables> tables);

  AssetStore assets() { return AssetStore(*tables_); }
  // To copy, verify or keep up the whole.
  Tables& tables() { return *tables_; }

  // ALREADY_EXISTS if the id is taken; OUT_OF_RANGE if there are `max_cities` already.
  absl::Status CreateCity(const CityRecord& city, const std::string& snapshot, uint64_t max_cities);
  absl::StatusOr<CityRecord> FindCity(const std::string& id);
  // In order of id, as bytes. One whose record is damaged has only its id, and revision 0.
  absl::StatusOr<std::vector<CityRecord>> ListCities(const std::string& after, int limit);
  absl::StatusOr<uint64_t> CountCities();
  // Also one whose record is damaged. Returns the key that it had.
  absl::StatusOr<CityKey> DeleteCity(const std::string& id);

  // Adds consecutive rows, and a snapshot if given. ABORTED unless the first follows the city's
  // newest revision, which is how servers that race are put in order; NOT_FOUND if it is gone.
  // DEADLINE_EXCEEDED, with nothing written, after waiting some seconds for another server's turn.
  absl::Status Append(CityKey city, std::span<const JournalRow> rows,
                      const std::optional<Snapshot>& snapshot, int64_t micros);

  // Runs `work` once, while other servers' appends to the city wait. They are let go if this one
  // is silent for 3 s, and not held at all if no turn is to be had, so an Append in it can still
  // lose.
  void InTurn(CityKey city, const std::function<void()>& work);

  // The newest sound one at or before `revision`. This and the next give OUT_OF_RANGE for what is
  // no longer kept.
  absl::StatusOr<Snapshot> ReadSnapshot(CityKey city, uint64_t revision);
  // Revisions `first` to `last`, in order; only those by `author` unless that is empty.
  absl::StatusOr<std::vector<JournalRow>> ReadJournal(CityKey city, uint64_t first, uint64_t last,
                                                      const std::string& author = "");
  absl::StatusOr<std::optional<JournalRow>> FindRequest(CityKey city, const std::string& author,
                                                        const std::string& request_id);
  // The author's newest row at or before `revision`.
  absl::StatusOr<std::optional<JournalRow>> FindLastBy(CityKey city, const std::string& author,
                                                       uint64_t revision);

  // Whether other servers may write too. If not, there are no notices.
  bool shared() const { return database_->shared(); }
  // Passes up to 5,000 bytes to the other servers, without storing them.
  absl::Status Broadcast(CityKey city, const std::string& message);
  // Replaces the subscriber. On return the old one is no longer running.
  void Subscribe(std::function<void(const Notice&)> subscriber);

 private:
  absl::Status Announce(SqlConnection& transaction, CityKey city, const std::string& message);
  bool HasTurn(CityKey city);

  RecordReader reader() { return {*tables_, tables_->upgraded()}; }
  absl::Status InsertSnapshot(SqlConnection& transaction, CityKey city, const Snapshot& snapshot);
  absl::StatusOr<std::vector<JournalRow>> SelectJournal(CityKey city, const std::string& clauses,
                                                        SqlRow parameters);
  // NOT_FOUND if the city is gone, and OUT_OF_RANGE if it has been pruned of `revision`.
  absl::Status CheckKept(CityKey city, uint64_t revision);

  const std::unique_ptr<Tables> tables_;
  Database* const database_;
  const std::string sender_;  // By which this store knows its own announcements.
  std::mutex mutex_;
  std::set<CityKey> turns_;  // Those that this server holds, or waits for.
};

// `location` without any password, for logs and errors.
std::string DescribeStore(const std::string& location);

}  // namespace citygen::server
