// One city in memory: its edits, its watchers and its past. Safe to call from any thread.

#pragma once

#include <memory>

#include "server/history/past_revisions.h"
#include "server/history/sequencer.h"
#include "server/watch/watch_hub.h"

namespace citygen::server {

class Session : public std::enable_shared_from_this<Session> {
 public:
  // For a job of that city. Geometry is built only once somebody wants it.
  static absl::StatusOr<std::shared_ptr<Session>> Load(Context& context, const CityRecord& record,
                                                       Job& job);
  Session(Context& context, Sequencer::Head head, uint64_t unsnapshotted,
          std::shared_ptr<RecentRevisions> recent);

  CityKey key() const { return key_; }
  Sequencer& sequencer() { return *sequencer_; }
  WatchHub& hub() { return *hub_; }

  // Those that use the city. They are stopped when it closes.
  JobGroup& users() { return users_; }

  // 0 is the newest. OUT_OF_RANGE for one that the city has not reached.
  absl::StatusOr<Version> At(uint64_t revision, Job& job);

  struct Document {
    uint64_t revision = 0;
    v1::City city;
  };
  // The same, for one who needs no more than this.
  absl::StatusOr<Document> DocumentAt(uint64_t revision, Job& job);

  // Serves the stream until it closes.
  absl::Status Watch(const v1::WatchCityRequest& request, const std::string& author,
                     const std::shared_ptr<Stream>& stream);

  struct Backlog {
    size_t edits = 0;
    size_t slow_watchers = 0;
  };
  // Call it several times a second.
  Backlog Tick(Clock::time_point now);

  // Frees what has not been used for long, and tells the budget what is left. It may take long.
  void Tidy(Clock::time_point now, bool memory_is_short);

  // Estimated bytes that stay for as long as the session does.
  uint64_t lasting_bytes() const { return holding_.bytes(); }

  // Ends every stream and fails every edit, now and from now on.
  void Close(const absl::Status& reason);

 private:
  void Weigh();

  Context& context_;
  const CityKey key_;
  const std::shared_ptr<RecentRevisions> recent_;
  const std::shared_ptr<WatchHub> hub_;
  const std::shared_ptr<Sequencer> sequencer_;
  PastRevisions past_;
  JobGroup users_;
  MemoryBudget::Holding holding_;
};

using SessionPtr = std::shared_ptr<Session>;

}  // namespace citygen::server
