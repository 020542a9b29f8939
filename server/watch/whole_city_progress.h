// Has the watchers of a whole city work towards one revision at a time, so that they share its
// geometry and its updates however fast edits come.
//
// Once one of them has that revision, all go on to the newest. One that has taken long and gone
// stale is dropped, but never two in a row. Safe to call from any thread.

#pragma once

#include <deque>
#include <mutex>
#include <optional>

#include "server/metrics/metrics.h"
#include "server/watch/served_revision.h"

namespace citygen::server {

// Work that ends sooner is worth more to watchers than the time that dropping it would save.
inline constexpr double kLongBuildSeconds = 0.1;

class WholeCityProgress {
 public:
  WholeCityProgress(Metrics& metrics, const ServedRevisionPtr& first)
      : metrics_(metrics), newest_(first), target_(first) {}

  // Takes each stored revision. `watched` says whether the whole city has a watcher.
  void Offer(const ServedRevisionPtr& newest, bool watched);

  // The revision to work towards. It is `least`, which must have been offered, or later.
  ServedRevisionPtr Target(uint64_t least);

  // Call it when a watcher has all of the revision, from a job of the geometry lane.
  void Reached(const ServedRevision& revision);

  // What watchers held at the last commits, so that one who comes back costs no generating.
  // `chunks` is how many of them no earlier snapshot shares. If one is known already, it is
  // returned in place of `held`.
  HeldPages::Snapshot Remember(uint64_t revision, LayerSet layers, HeldPages::Snapshot held,
                               size_t chunks);
  HeldPages::Snapshot Recall(uint64_t revision, LayerSet layers) const;

  // An estimate in bytes.
  size_t MemoryUsed() const;

 private:
  struct Remembered {
    uint64_t revision;
    LayerSet layers;
    HeldPages::Snapshot held;
    size_t chunks;
  };

  // These two need the lock.
  ServedRevisionPtr GoOnToNewest();  // Returns the last target, to be freed after the lock.
  HeldPages::Snapshot Find(uint64_t revision, LayerSet layers) const;

  Metrics& metrics_;

  mutable std::mutex mutex_;
  ServedRevisionPtr newest_;
  ServedRevisionPtr target_;
  std::optional<Clock::time_point> begun_;  // On the target.
  uint64_t reached_ = 0;
  bool dropped_ = false;  // Since a revision was last reached.
  std::deque<Remembered> remembered_;
  size_t remembered_chunks_ = 0;
};

}  // namespace citygen::server
