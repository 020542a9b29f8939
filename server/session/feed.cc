#include "server/session/feed.h"

#include <random>

#include "absl/strings/str_cat.h"
#include "citygen/v1/watch.pb.h"
#include "core/base/status_macros.h"
#include "server/session/whole_course.h"

namespace citygen::server {
namespace {

constexpr size_t kListingsKept = 128;

// On a server without tokens, anyone may claim to be the author: so it cannot be guessed either.
std::string NewWatchId() {
  std::random_device random;
  std::string id;
  for (int i = 0; i < 4; ++i) absl::StrAppend(&id, absl::Hex(random(), absl::kZeroPad8));
  return id;
}

}  // namespace

std::shared_ptr<Feed> Feed::Make(Context& context, CityKey city, Version first,
                                 std::shared_ptr<const RecentRevisions> recent) {
  auto feed = std::make_shared<Feed>(context, first, recent);
  feed->rebuilder_ = std::make_shared<Rebuilder>(
      context, city, std::move(first), std::move(recent), feed->atlases_->shelf(),
      [weak = std::weak_ptr(feed)](const FramePtr& frame) {
        if (const auto self = weak.lock()) self->Publish(frame);
      });
  return feed;
}

Feed::Feed(Context& context, const Version& first, std::shared_ptr<const RecentRevisions> recent)
    : context_(context),
      recent_(std::move(recent)),
      atlases_(std::make_shared<Atlases>(context, first)),
      presence_(context.settings) {}

void Feed::Foresee(const Version* version, Clock::time_point edited) {
  rebuilder_->Foresee(version, edited);
  atlases_->Foresee(version);
  if (version != nullptr) PostForPaged(&Feed::Prefetch);
}

void Feed::Offer(const Version& version, std::optional<Clock::time_point> edited) {
  rebuilder_->Offer(version, edited);
  atlases_->Offer(version, edited);
  // Not on this thread, whose caller is waiting to acknowledge the edit.
  PostForPaged(&Feed::WakePaged);
}

absl::StatusOr<std::shared_ptr<Watcher>> Feed::AddWhole(const std::shared_ptr<Stream>& stream,
                                                        View view) {
  auto watcher = std::make_shared<Watcher>(context_, stream, view);
  const std::lock_guard lock(mutex_);
  RETURN_IF_ERROR(Add(*stream, watcher, ""));
  return watcher;
}

void Feed::StartWhole(Watcher& watcher, Position position, uint64_t revision) {
  watcher.Start(std::make_shared<WholeCourse>(context_, rebuilder_, watcher.view(),
                                              std::move(position), revision));
}

absl::Status Feed::AddPaged(const std::shared_ptr<Stream>& stream, const std::string& author,
                            const PagedCourse::Start& start) {
  const auto watcher = std::make_shared<Watcher>(context_, stream, start.view);
  const auto course = std::make_shared<PagedCourse>(context_.metrics, atlases_, recent_, start);
  const std::string watch_id = start.viewport ? NewWatchId() : "";
  const std::lock_guard lock(mutex_);
  RETURN_IF_ERROR(Add(*stream, watcher, watch_id));
  if (start.viewport) viewers_[watch_id] = {author, watcher, course};
  watcher->Start(course);
  return absl::OkStatus();
}

bool Feed::Look(const std::string& author, const std::string& watch_id, const Viewport& viewport,
                uint64_t number) {
  std::unique_lock lock(mutex_);
  const auto found = viewers_.find(watch_id);
  if (found == viewers_.end() || found->second.author != author) return false;
  const Viewer viewer = found->second;
  lock.unlock();
  viewer.course->Look(viewport, number);
  viewer.watcher->Wake();
  return true;
}

ListingPtr Feed::Recall(uint64_t revision, bool debug_layers) const {
  // A frame can be the newest a moment before it is published.
  if (const FramePtr frame = rebuilder_->newest();
      frame && frame->revision == revision && (frame->debug_layers || !debug_layers)) {
    return frame->chunks.listing();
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
  rebuilder_->Tick(now);
  size_t slow = 0;
  for (const auto& watcher : Watchers()) {
    if (presence) watcher->Notify(presence);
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

absl::Status Feed::Add(Stream& stream, const std::shared_ptr<Watcher>& watcher,
                       const std::string& watch_id) {
  if (!closed_.ok()) return closed_;
  if (!stream.OnClosed(
          [self = shared_from_this(), watcher, watch_id] { self->Remove(watcher, watch_id); })) {
    return absl::CancelledError("the caller has gone");
  }
  watchers_.push_back(watcher);
  UpdateDemand();
  if (!watch_id.empty()) {
    v1::WatchCityResponse message;
    message.set_watch_id(watch_id);
    watcher->Notify(std::make_shared<Wire>(message.SerializeAsString()));
  }
  if (last_presence_ && !presence_.empty()) watcher->Notify(last_presence_);
  return absl::OkStatus();
}

void Feed::Publish(const FramePtr& frame) {
  Remember(frame->revision, frame->debug_layers, frame->chunks.listing());
  Wake(/*whole=*/true);
}

void Feed::PostForPaged(void (Feed::*task)() const) {
  const std::lock_guard lock(mutex_);
  if (!has_paged_) return;
  atlases_->strand().Post([self = shared_from_this(), task] { (*self.*task)(); });
}

void Feed::Prefetch() const {
  std::vector<std::shared_ptr<PagedCourse>> courses;
  {
    const std::lock_guard lock(mutex_);
    for (const auto& [id, viewer] : viewers_) courses.push_back(viewer.course);
  }
  try {
    for (const auto& course : courses) course->Prefetch();
  } catch (const std::exception&) {
    return;  // Its watcher will meet the same failure, and report it.
  }
}

void Feed::Wake(bool whole) const {
  for (const auto& watcher : Watchers()) {
    if (watcher->view().whole == whole) watcher->Wake();
  }
}

void Feed::Remove(const std::shared_ptr<Watcher>& watcher, const std::string& watch_id) {
  {
    const std::lock_guard lock(mutex_);
    std::erase(watchers_, watcher);
    viewers_.erase(watch_id);
    UpdateDemand();
  }
  watcher->Close(absl::CancelledError());
}

std::vector<std::shared_ptr<Watcher>> Feed::Watchers() const {
  const std::lock_guard lock(mutex_);
  return watchers_;
}

void Feed::UpdateDemand() {
  Rebuilder::Demand demand;
  has_paged_ = false;
  for (const auto& watcher : watchers_) {
    has_paged_ |= !watcher->view().whole;
    if (!watcher->view().whole) continue;
    demand.watched = true;
    (watcher->view().compact ? demand.compact : demand.plain) |= watcher->view().layers;
  }
  rebuilder_->SetDemand(demand);
}

}  // namespace citygen::server
