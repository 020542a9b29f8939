#include "server/watch/whole_city_progress.h"

#include <utility>

#include "core/base/assert.h"
#include "server/watch/build_cost.h"

namespace citygen::server {
namespace {

constexpr size_t kMostRemembered = 128;
constexpr size_t kMostRememberedChunks = 100'000;
constexpr size_t kBytesPerRememberedChunk = 120;

}  // namespace

void WholeCityProgress::Offer(const ServedRevisionPtr& newest, bool watched) {
  ServedRevisionPtr last;
  ServedRevisionPtr last_target;
  const std::lock_guard lock(mutex_);
  last = std::exchange(newest_, newest);
  if (!watched) {
    reached_ = 0;
    dropped_ = false;
  } else if (begun_ && reached_ < target_->revision) {
    if (SecondsSince(*begun_) < kLongBuildSeconds || std::exchange(dropped_, true)) return;
    target_->builders.Stop(absl::AbortedError("the revision is stale"));
    metrics_.Add(Counter::kBuilds, 1, {"cancelled"});
  }
  last_target = GoOnToNewest();
}

ServedRevisionPtr WholeCityProgress::Target(uint64_t least) {
  ServedRevisionPtr last_target;
  const std::lock_guard lock(mutex_);
  if (target_->revision < least) last_target = GoOnToNewest();
  CITYGEN_ASSERT(target_->revision >= least);
  if (!begun_) begun_ = Clock::now();
  return target_;
}

void WholeCityProgress::Reached(const ServedRevision& revision) {
  ServedRevisionPtr last_target;
  const std::lock_guard lock(mutex_);
  if (revision.revision <= reached_) return;
  RecordBuild(revision.cost, metrics_);
  if (const uint64_t before = std::exchange(reached_, revision.revision); before != 0) {
    metrics_.Add(Counter::kSkippedRevisions, static_cast<double>(reached_ - before - 1));
  }
  dropped_ = false;
  if (reached_ == target_->revision) last_target = GoOnToNewest();
}

HeldPages::Snapshot WholeCityProgress::Remember(uint64_t revision, LayerSet layers,
                                                HeldPages::Snapshot held, size_t chunks) {
  const std::lock_guard lock(mutex_);
  if (HeldPages::Snapshot known = Find(revision, layers)) return known;
  remembered_.push_back({revision, layers, held, chunks});
  remembered_chunks_ += chunks;
  while (remembered_.size() > kMostRemembered ||
         (remembered_.size() > 1 && remembered_chunks_ > kMostRememberedChunks)) {
    remembered_chunks_ -= remembered_.front().chunks;
    remembered_.pop_front();
  }
  return held;
}

HeldPages::Snapshot WholeCityProgress::Recall(uint64_t revision, LayerSet layers) const {
  const std::lock_guard lock(mutex_);
  return Find(revision, layers);
}

size_t WholeCityProgress::MemoryUsed() const {
  const std::lock_guard lock(mutex_);
  return remembered_chunks_ * kBytesPerRememberedChunk;
}

ServedRevisionPtr WholeCityProgress::GoOnToNewest() {
  begun_.reset();
  return std::exchange(target_, newest_);
}

HeldPages::Snapshot WholeCityProgress::Find(uint64_t revision, LayerSet layers) const {
  for (const Remembered& each : remembered_) {
    if (each.revision == revision && each.layers == layers) return each.held;
  }
  return nullptr;
}

}  // namespace citygen::server
