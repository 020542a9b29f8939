// Decides what one watcher is sent next, and knows what it holds.
//
// An update first brings all that the watcher holds to a new revision, with any pages that the
// edits made. Then it adds a few of the pages that are missing or at another level, nearest first,
// and commits. However much that is, it is worked out and sent in short steps: so a stalled watcher
// keeps little alive, and the watchers of a city take turns.
//
// A watcher of the whole city has every page in view, and none of them may be missing at a commit.

#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <span>

#include "server/watch/city_pages.h"
#include "server/watch/held_pages.h"
#include "server/watch/update_writer.h"
#include "server/watch/whole_city_progress.h"

namespace citygen::server {

// What the sources of one city share.
struct WatchedCity {
  WatchedCity(Context& context, CityKey city, const JobQueue& jobs, const Version& first,
              std::shared_ptr<const RecentRevisions> its_recent)
      : metrics(context.metrics),
        key(city),
        recent(std::move(its_recent)),
        pages(context, jobs, first),
        whole(metrics, pages.newest()) {}

  Metrics& metrics;
  const CityKey key;
  const std::shared_ptr<const RecentRevisions> recent;
  CityPages pages;
  WholeCityProgress whole;
};

class UpdateSource {
 public:
  struct Start {
    View view;
    std::optional<Viewport> viewport;
    // The nearest part of the viewport, to send before the rest is even listed.
    std::optional<Viewport> glimpse;
    uint64_t revision = 0;  // Of the document that the watcher has; 0 for none.
    uint64_t least = 0;     // The oldest revision that its first commit may have.
    // What it has of chunks: at most one of the two.
    HeldPages::Hashes claims;
    HeldPages::Snapshot held;
  };

  UpdateSource(std::shared_ptr<WatchedCity> city, const Start& start);

  // Does nothing unless the number is the highest yet. Safe to call from any thread.
  void Look(const Viewport& viewport, uint64_t number);

  // These two are for any thread, but not during Next.

  // The revision to give Next; null if there is nothing to send.
  ServedRevisionPtr Due() const;

  // For a watcher that has stalled: whether it will give up what it is being sent, for `revision`.
  bool SkipTo(uint64_t revision);

  // These two are for jobs of the geometry lane. After an error that the job caused, the source can
  // go on.

  // Generates some of what a revision that is being stored would change.
  absl::Status Prefetch(const ServedRevisionPtr& coming, Job& job);

  // One step, which may have nothing to send yet. The watcher sends all of it before the next.
  absl::StatusOr<UpdatePtr> Next(ServedRevisionPtr revision, Job& job);

 private:
  struct Sight {
    std::optional<Viewport> viewport;
    uint64_t number = 0;
    bool glimpse = false;
  };

  Sight asked() const;
  bool Outdated(const ServedRevision& revision) const;
  bool ShouldDropFor(const ServedRevision& revision) const;
  UpdatePtr TakeShared(const ServedRevisionPtr& revision);
  absl::Status Begin(ServedRevisionPtr revision);
  absl::StatusOr<std::span<const PageRef>> List(ServedRevision& revision,
                                                std::vector<PageRef>& storage) const;
  absl::Status SendSome(std::deque<PageRef>& refs, int cells, Job& job);
  void Send(const HeldPages::Delta& delta);
  UpdatePtr Commit();
  BuildMetrics& cost() { return view_.whole ? revision_->cost : cost_; }

  const std::shared_ptr<WatchedCity> city_;
  const View view_;
  uint64_t least_;

  // What is being sent, or was last.
  ServedRevisionPtr revision_;
  Sight sight_;
  std::vector<PageRef> in_viewport_;
  std::deque<PageRef> owed_;     // Before the next commit.
  std::deque<PageRef> missing_;  // The rest.

  HeldPages held_;
  uint64_t document_;  // Its revision, as the watcher has it.
  UpdateWriter writer_;
  BuildMetrics cost_;
  ServedRevisionPtr prefetched_;
  BuildMetrics prefetch_cost_;
  bool first_ = true;
  bool filled_ = false;  // The last update had missing pages in it.

  struct UnderWay {
    Clock::time_point begun = Clock::now();
    size_t chunks = 0;
    bool replaced = false;  // An edit has changed what the watcher holds.
    bool dropped = false;   // It has given up one revision for a later one.
    bool in_steps = false;  // Some of it has been taken.
  };
  std::optional<UnderWay> update_;

  mutable std::mutex mutex_;
  Sight asked_;
};

// What a watcher of the whole city held at its commit of `version`. It generates the pages that are
// not kept. For a job of the lane of resumes.
absl::StatusOr<HeldPages::Snapshot> HeldAt(WatchedCity& city, const Version& version,
                                           const View& view, Job& job);

}  // namespace citygen::server
