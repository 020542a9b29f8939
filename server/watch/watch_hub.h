// The watching side of one city: its watchers, the geometry that they are sent, and who is there.
// Safe to call from any thread.

#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "server/watch/presence_table.h"
#include "server/watch/update_source.h"
#include "server/watch/watcher.h"

namespace citygen::server {

class WatchHub : public std::enable_shared_from_this<WatchHub> {
 public:
  using ReadVersion = std::function<absl::StatusOr<Version>(Job&)>;

  WatchHub(Context& context, CityKey city, std::shared_ptr<JobQueue> queue, const Version& first,
           std::shared_ptr<const RecentRevisions> recent);

  JobQueue& jobs() { return *queue_; }
  CityPages& pages() { return city_->pages; }
  PresenceTable& presence() { return presence_; }

  // Starts on a version while it is being stored; null if it could not be. Watchers learn nothing
  // of it until it is offered.
  void Foresee(const Version* version, Clock::time_point edited);

  // Takes a revision that has been stored.
  void Offer(const Version& version, std::optional<Clock::time_point> edited);

  // The watcher stays until its stream closes. One of the whole city that claims no chunks is taken
  // to hold those of `start.revision`, which `read_held` gives if they must be worked out.
  absl::Status Add(const std::shared_ptr<Stream>& stream, const std::string& author,
                   UpdateSource::Start start, ReadVersion read_held);

  // Changes a viewport. False unless the author has such a stream here.
  bool Look(const std::string& author, const std::string& watch_id, const Viewport& viewport,
            uint64_t number);

  // Call it several times a second. Returns the number of slow watchers.
  size_t Tick(Clock::time_point now, uint64_t newest_revision);

  // Whether nobody is watching or present.
  bool Deserted() const;

  // When the whole city last had a watcher.
  Clock::time_point last_watched_whole() const;

  // An estimate in bytes, without the pages that the city keeps.
  size_t MemoryUsed() const {
    return city_->whole.MemoryUsed() + city_->pages.newest()->pages->MemoryUsed();
  }

  // Ends every stream, now and from now on, with `reason`.
  void Close(const absl::Status& reason);

 private:
  struct Viewer {
    std::string author;
    std::shared_ptr<Watcher> watcher;
    std::shared_ptr<UpdateSource> source;
  };

  void Resume(const std::shared_ptr<Watcher>& watcher, UpdateSource::Start start,
              ReadVersion read_held);
  // Not on the caller's thread, which has an edit to store or acknowledge.
  void PostIfWatched(std::function<void(const WatchHub&)> task);
  void Prefetch(const ServedRevisionPtr& coming) const;
  void Remove(const std::shared_ptr<Watcher>& watcher, const std::string& watch_id);
  std::vector<std::shared_ptr<Watcher>> Watchers() const;

  Context& context_;
  const std::shared_ptr<JobQueue> queue_;
  const std::shared_ptr<WatchedCity> city_;
  PresenceTable presence_;

  mutable std::mutex mutex_;
  std::vector<std::shared_ptr<Watcher>> watchers_;
  std::map<std::string, Viewer> viewers_;  // Those with a viewport, by watch id.
  size_t whole_watchers_ = 0;
  Clock::time_point whole_left_;
  std::shared_ptr<const Wire> last_presence_;
  absl::Status closed_;
};

}  // namespace citygen::server
