#include "server/session/feed.h"

namespace citygen::server {
namespace {

constexpr size_t kListingsKept = 128;

}  // namespace

std::shared_ptr<Feed> Feed::Make(Context& context, CityKey city, Version first,
                                 std::shared_ptr<const RecentRevisions> recent) {
  auto feed = std::make_shared<Feed>(context);
  feed->rebuilder_ =
      std::make_shared<Rebuilder>(context, city, std::move(first), std::move(recent),
                                  [weak = std::weak_ptr(feed)](const FramePtr& frame) {
                                    if (const auto self = weak.lock()) self->Publish(frame);
                                  });
  return feed;
}

absl::StatusOr<std::shared_ptr<Watcher>> Feed::Add(const std::shared_ptr<Stream>& stream,
                                                   View view) {
  auto watcher = std::make_shared<Watcher>(context_, stream, view);
  {
    const std::lock_guard lock(mutex_);
    if (!closed_.ok()) return closed_;
    if (!stream->OnClosed([self = shared_from_this(), watcher] { self->Remove(watcher); })) {
      return absl::CancelledError("the caller has gone");
    }
    watchers_.push_back(watcher);
    UpdateDemand();
    if (last_presence_ && !presence_.empty()) watcher->OfferPresence(last_presence_);
  }
  if (FramePtr frame = rebuilder_->newest()) watcher->Offer(std::move(frame));
  return watcher;
}

ListingPtr Feed::Recall(uint64_t revision, bool debug_layers) const {
  // A frame can be the newest a moment before it is published.
  if (const FramePtr frame = rebuilder_->newest();
      frame && frame->revision == revision && (frame->debug_layers || !debug_layers)) {
    return frame->listing;
  }
  const std::lock_guard lock(mutex_);
  for (const Remembered& kept : listings_) {
    if (kept.revision == revision && (kept.debug_layers || !debug_layers)) return kept.listing;
  }
  return nullptr;
}

void Feed::Remember(uint64_t revision, bool debug_layers, ListingPtr listing) {
  const std::lock_guard lock(mutex_);
  listings_.push_back({revision, debug_layers, std::move(listing)});
  if (listings_.size() > kListingsKept) listings_.pop_front();
}

size_t Feed::Tick(Clock::time_point now, uint64_t newest_revision) {
  const std::shared_ptr<const Wire> presence = presence_.Tick(now);
  if (presence) {
    const std::lock_guard lock(mutex_);
    last_presence_ = presence;
  }
  size_t slow = 0;
  for (const auto& watcher : Watchers()) {
    if (presence) watcher->OfferPresence(presence);
    if (watcher->Tick(now, newest_revision)) ++slow;
  }
  return slow;
}

bool Feed::Deserted() const {
  const std::lock_guard lock(mutex_);
  return watchers_.empty() && presence_.empty();
}

void Feed::Close(const absl::Status& reason) {
  {
    const std::lock_guard lock(mutex_);
    closed_.Update(reason);
  }
  rebuilder_->Stop(reason);
  for (const auto& watcher : Watchers()) watcher->Close(reason);
}

void Feed::Publish(const FramePtr& frame) {
  Remember(frame->revision, frame->debug_layers, frame->listing);
  for (const auto& watcher : Watchers()) watcher->Offer(frame);
}

void Feed::Remove(const std::shared_ptr<Watcher>& watcher) {
  {
    const std::lock_guard lock(mutex_);
    std::erase(watchers_, watcher);
    UpdateDemand();
  }
  watcher->Close(absl::CancelledError());
}

std::vector<std::shared_ptr<Watcher>> Feed::Watchers() const {
  const std::lock_guard lock(mutex_);
  return watchers_;
}

void Feed::UpdateDemand() {
  Rebuilder::Demand demand{.watched = !watchers_.empty()};
  for (const auto& watcher : watchers_) {
    (watcher->view().compact ? demand.compact : demand.plain) |= watcher->view().layers;
  }
  rebuilder_->SetDemand(demand);
}

}  // namespace citygen::server
