// One city in memory: its edits, its watchers and its past. Safe to call from any thread.

#pragma once

#include <atomic>
#include <memory>

#include "server/history/sequencer.h"
#include "server/session/past_builds.h"
#include "server/watch/watch_hub.h"

namespace citygen::server {

class Session {
 public:
  // Geometry is built only once somebody wants it.
  static absl::StatusOr<std::shared_ptr<Session>> Load(Context& context, const CityRecord& record);
  Session(Context& context, Sequencer::Head head, uint64_t unsnapshotted,
          std::shared_ptr<RecentRevisions> recent);

  CityKey key() const { return key_; }
  Sequencer& sequencer() { return *sequencer_; }
  WatchHub& hub() { return *hub_; }

  // 0 is the newest. OUT_OF_RANGE for one that the city has not reached.
  absl::StatusOr<Version> At(uint64_t revision) const;

  // The whole geometry of exactly that revision; for 0, of the newest or one later still.
  // The city must not be endless.
  struct Built {
    uint64_t revision = 0;
    std::shared_ptr<const CityBuild> build;
  };
  absl::StatusOr<Built> BuildAt(uint64_t revision, const std::atomic<bool>& give_up);

  // Serves the stream until it closes. May wait for geometry before it returns.
  absl::Status Watch(const v1::WatchCityRequest& request, const std::string& author,
                     const std::shared_ptr<Stream>& stream, const std::atomic<bool>& give_up);

  struct Backlog {
    size_t edits = 0;
    size_t slow_watchers = 0;
  };
  // Call it several times a second.
  Backlog Tick(Clock::time_point now);

  // An estimate in bytes.
  size_t MemoryUsed() const;

  // Ends every stream and fails every edit, now and from now on.
  void Close(const absl::Status& reason);

 private:
  absl::StatusOr<ChunkHashesPtr> ListingAt(uint64_t revision, const View& view,
                                           const std::atomic<bool>& give_up);

  Context& context_;
  const CityKey key_;
  const std::shared_ptr<RecentRevisions> recent_;
  const std::shared_ptr<WatchHub> hub_;
  const std::shared_ptr<Sequencer> sequencer_;
  PastBuilds past_;
};

using SessionPtr = std::shared_ptr<Session>;

}  // namespace citygen::server
