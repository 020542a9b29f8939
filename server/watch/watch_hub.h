// The watching side of one city: its watchers, the geometry that they are sent, and who is there.
// Safe to call from any thread.

#pragma once

#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "server/watch/presence_table.h"
#include "server/watch/rebuilder.h"
#include "server/watch/viewport_source.h"
#include "server/watch/watcher.h"

namespace citygen::server {

class WatchHub : public std::enable_shared_from_this<WatchHub> {
 public:
  static std::shared_ptr<WatchHub> Make(Context& context, CityKey city, Version first,
                                        std::shared_ptr<const RecentRevisions> recent);
  WatchHub(Context& context, const Version& first, std::shared_ptr<const RecentRevisions> recent);

  Rebuilder& rebuilder() { return *rebuilder_; }
  const CityPages& pages() const { return *pages_; }
  PresenceTable& presence() { return presence_; }

  // Starts on a version while it is being stored; null if it could not be. Watchers learn nothing
  // of it until it is offered.
  void Foresee(const Version* version, Clock::time_point edited);

  // Takes a revision that has been stored.
  void Offer(const Version& version, std::optional<Clock::time_point> edited);

  // A watcher stays until its stream closes. One of the whole city is added first, so that it hears
  // heartbeats while the caller works out what it holds, and started then.
  absl::StatusOr<std::shared_ptr<Watcher>> AddWhole(const std::shared_ptr<Stream>& stream,
                                                    View view);
  void StartWhole(Watcher& watcher, Position position, uint64_t revision);
  absl::Status AddPaged(const std::shared_ptr<Stream>& stream, const std::string& author,
                        const ViewportSource::Start& start);

  // Changes a viewport. False unless the author has such a stream here.
  bool Look(const std::string& author, const std::string& watch_id, const Viewport& viewport,
            uint64_t number);

  // The listings of the last frames are kept, so that a watcher that comes back costs no rebuild.
  ChunkHashesPtr Recall(uint64_t revision, bool debug_layers) const;
  void Remember(uint64_t revision, bool debug_layers, ChunkHashesPtr listing);

  // Call it several times a second. Returns the number of slow watchers.
  size_t Tick(Clock::time_point now, uint64_t newest_revision);

  // Whether nobody is watching or present.
  bool Deserted() const;

  // Ends every stream, now and from now on, with `reason`.
  void Close(const absl::Status& reason);

 private:
  struct Remembered {
    uint64_t revision;
    bool debug_layers;
    ChunkHashesPtr listing;
  };

  struct Viewer {
    std::string author;
    std::shared_ptr<Watcher> watcher;
    std::shared_ptr<ViewportSource> source;
  };

  // These two need the lock.
  absl::Status Add(Stream& stream, const std::shared_ptr<Watcher>& watcher,
                   const std::string& watch_id);
  void UpdateDemand();

  void Publish(const BuiltRevisionPtr& frame);
  void PostForPaged(void (WatchHub::*task)() const);
  void Prefetch() const;
  void WakePaged() const { Wake(/*whole=*/false); }
  void Wake(bool whole) const;
  void Remove(const std::shared_ptr<Watcher>& watcher, const std::string& watch_id);
  std::vector<std::shared_ptr<Watcher>> Watchers() const;

  Context& context_;
  const std::shared_ptr<const RecentRevisions> recent_;
  const std::shared_ptr<CityPages> pages_;
  std::shared_ptr<Rebuilder> rebuilder_;
  PresenceTable presence_;

  mutable std::mutex mutex_;
  std::vector<std::shared_ptr<Watcher>> watchers_;
  std::map<std::string, Viewer> viewers_;  // Those with a viewport, by watch id.
  bool has_paged_ = false;
  std::shared_ptr<const Wire> last_presence_;
  std::deque<Remembered> listings_;
  absl::Status closed_;
};

}  // namespace citygen::server
