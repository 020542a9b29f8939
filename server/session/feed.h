// The watching side of one city: its watchers, the geometry that they are sent, and who is there.
// Safe to call from any thread.

#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <vector>

#include "server/session/presence_table.h"
#include "server/session/rebuilder.h"
#include "server/session/watcher.h"

namespace citygen::server {

class Feed : public std::enable_shared_from_this<Feed> {
 public:
  static std::shared_ptr<Feed> Make(Context& context, CityKey city, Version first,
                                    std::shared_ptr<const RecentRevisions> recent);
  explicit Feed(Context& context) : context_(context), presence_(context.settings) {}

  Rebuilder& rebuilder() { return *rebuilder_; }
  PresenceTable& presence() { return presence_; }

  // The watcher stays until its stream closes. It is for the caller to start it.
  absl::StatusOr<std::shared_ptr<Watcher>> Add(const std::shared_ptr<Stream>& stream, View view);

  // The listings of the last frames are kept, so that a watcher that comes back costs no rebuild.
  ListingPtr Recall(uint64_t revision, bool debug_layers) const;
  void Remember(uint64_t revision, bool debug_layers, ListingPtr listing);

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
    ListingPtr listing;
  };

  void Publish(const FramePtr& frame);
  void Remove(const std::shared_ptr<Watcher>& watcher);
  std::vector<std::shared_ptr<Watcher>> Watchers() const;
  void UpdateDemand();  // Needs the lock.

  Context& context_;
  std::shared_ptr<Rebuilder> rebuilder_;
  PresenceTable presence_;

  mutable std::mutex mutex_;
  std::vector<std::shared_ptr<Watcher>> watchers_;
  std::shared_ptr<const Wire> last_presence_;
  std::deque<Remembered> listings_;
  absl::Status closed_;
};

}  // namespace citygen::server
