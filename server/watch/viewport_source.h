// The source of a watcher that has a viewport, or wants no geometry at all.
//
// An update first brings all that the watcher holds to the newest revision, with any pages that the
// edits made. Then it adds a few of the pages that are missing or at another level, nearest first,
// and commits. However much that is, it is worked out and sent in short steps: so a stalled watcher
// keeps little alive, and the watchers of a city take turns.

#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <optional>

#include "server/watch/city_pages.h"
#include "server/watch/held_pages.h"
#include "server/watch/update_source.h"
#include "server/watch/update_writer.h"

namespace citygen::server {

class ViewportSource final : public UpdateSource {
 public:
  struct Start {
    CityKey city{};
    View view;
    std::optional<Viewport> viewport;
    uint64_t revision = 0;  // Of the document that the watcher has; 0 for none.
    std::vector<ChunkHashes::Entry> held;
    // The nearest part of the viewport, to send before the rest is even listed.
    std::optional<Viewport> glimpse;
  };

  ViewportSource(Metrics& metrics, std::shared_ptr<const CityPages> pages,
                 std::shared_ptr<const RecentRevisions> recent, const Start& start);

  // Does nothing unless the number is the highest yet. Safe to call from any thread.
  void Look(const Viewport& viewport, uint64_t number);

  // Generates some of what the version that is being stored would change. Call it on the strand.
  void Prefetch();

  bool Due() const override;
  bool Cheap() const override { return false; }
  void Post(std::function<void()> task) override { pages_->strand().Post(std::move(task)); }
  absl::StatusOr<UpdatePtr> Next() override;

 private:
  struct Sight {
    std::optional<Viewport> viewport;
    uint64_t number = 0;
    bool glimpse = false;
  };

  Sight asked() const;
  bool Outdated() const;
  absl::Status Begin();
  absl::Status ListPages();
  void SendSome(std::deque<PageRef>& refs, int cells);
  void Send(const HeldPages::Delta& delta);
  UpdatePtr Commit();

  Metrics& metrics_;
  const std::shared_ptr<const CityPages> pages_;
  const std::shared_ptr<const RecentRevisions> recent_;
  const CityKey city_;
  const View view_;

  // What is being sent, or was last.
  CityPages::Edition edition_;
  Sight sight_;
  std::vector<PageRef> in_view_;
  std::deque<PageRef> owed_;     // Before the next commit.
  std::deque<PageRef> missing_;  // The rest.

  HeldPages held_;
  uint64_t document_;  // Its revision, as the watcher has it.
  UpdateWriter writer_;
  Work work_;
  std::shared_ptr<const RevisionPages> prefetched_;
  BuildMetrics prefetch_work_;
  bool first_ = true;
  bool begun_ = false;     // An update is under way.
  bool replaced_ = false;  // An edit has changed what this update's watcher holds.
  bool filled_ = false;    // The last update had missing pages in it.

  mutable std::mutex mutex_;
  Sight asked_;
};

}  // namespace citygen::server
