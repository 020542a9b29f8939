#include "server/watch/watch_hub.h"

#include <random>

#include "absl/strings/str_cat.h"
#include "citygen/v1/watch.pb.h"
#include "core/base/status_macros.h"
#include "server/watch/whole_city_source.h"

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

std::shared_ptr<WatchHub> WatchHub::Make(Context& context, CityKey city, Version first,
                                         std::shared_ptr<const RecentRevisions> recent) {
  auto hub = std::make_shared<WatchHub>(context, first, recent);
  hub->rebuilder_ = std::make_shared<Rebuilder>(
      context, city, std::move(first), std::move(recent), hub->pages_->shelf(),
      [weak = std::weak_ptr(hub)](const BuiltRevisionPtr& frame) {
        if (const auto self = weak.lock()) self->Publish(frame);
      });
  return hub;
}

WatchHub::WatchHub(Context& context, const Version& first,
                   std::shared_ptr<const RecentRevisions> recent)
    : context_(context),
      recent_(std::move(recent)),
      pages_(std::make_shared<CityPages>(context, first)),
      presence_(context.settings) {}

void WatchHub::Foresee(const Version* version, Clock::time_point edited) {
  rebuilder_->Foresee(version, edited);
  pages_->Foresee(version);
  if (version != nullptr) PostForPaged(&WatchHub::Prefetch);
}

void WatchHub::Offer(const Version& version, std::optional<Clock::time_point> edited) {
  rebuilder_->Offer(version, edited);
  pages_->Offer(version, edited);
  // Not on this thread, whose caller is waiting to acknowledge the edit.
  PostForPaged(&WatchHub::WakePaged);
}

absl::StatusOr<std::shared_ptr<Watcher>> WatchHub::AddWhole(const std::shared_ptr<Stream>& stream,
                                                            View view) {
  auto watcher = std::make_shared<Watcher>(context_, stream, view);
  const std::lock_guard lock(mutex_);
  RETURN_IF_ERROR(Add(*stream, watcher, ""));
  return watcher;
}

void WatchHub::StartWhole(Watcher& watcher, Position position, uint64_t revision) {
  watcher.Start(std::make_shared<WholeCitySource>(context_, rebuilder_, watcher.view(),
                                                  std::move(position), revision));
}

absl::Status WatchHub::AddPaged(const std::shared_ptr<Stream>& stream, const std::string& author,
                                const ViewportSource::Start& start) {
  const auto watcher = std::make_shared<Watcher>(context_, stream, start.view);
  const auto source = std::make_shared<ViewportSource>(context_.metrics, pages_, recent_, start);
  const std::string watch_id = start.viewport ? NewWatchId() : "";
  const std::lock_guard lock(mutex_);
  RETURN_IF_ERROR(Add(*stream, watcher, watch_id));
  if (start.viewport) viewers_[watch_id] = {author, watcher, source};
  watcher->Start(source);
  return absl::OkStatus();
}

bool WatchHub::Look(const std::string& author, const std::string& watch_id,
                    const Viewport& viewport, uint64_t number) {
  std::unique_lock lock(mutex_);
  const auto found = viewers_.find(watch_id);
  if (found == viewers_.end() || found->second.author != author) return false;
  const Viewer viewer = found->second;
  lock.unlock();
  viewer.source->Look(viewport, number);
  viewer.watcher->Wake();
  return true;
}

ChunkHashesPtr WatchHub::Recall(uint64_t revision, bool debug_layers) const {
  // A frame can be the newest a moment before it is published.
  if (const BuiltRevisionPtr frame = rebuilder_->newest();
      frame && frame->revision == revision && (frame->debug_layers || !debug_layers)) {
    return frame->chunks.listing();
  }
  const std::lock_guard lock(mutex_);
  for (const Remembered& kept : listings_) {
    if (kept.revision == revision && (kept.debug_layers || !debug_layers)) return kept.listing;
  }
  return nullptr;
}

void WatchHub::Remember(uint64_t revision, bool debug_layers, ChunkHashesPtr listing) {
  const std::lock_guard lock(mutex_);
  listings_.push_back({revision, debug_layers, std::move(listing)});
  if (listings_.size() > kListingsKept) listings_.pop_front();
}

size_t WatchHub::Tick(Clock::time_point now, uint64_t newest_revision) {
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

bool WatchHub::Deserted() const {
  const std::lock_guard lock(mutex_);
  return watchers_.empty() && presence_.empty();
}

void WatchHub::Close(const absl::Status& reason) {
  {
    const std::lock_guard lock(mutex_);
    closed_.Update(reason);
  }
  rebuilder_->Stop(reason);
  for (const auto& watcher : Watchers()) watcher->Close(reason);
}

absl::Status WatchHub::Add(Stream& stream, const std::shared_ptr<Watcher>& watcher,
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

void WatchHub::Publish(const BuiltRevisionPtr& frame) {
  Remember(frame->revision, frame->debug_layers, frame->chunks.listing());
  Wake(/*whole=*/true);
}

void WatchHub::PostForPaged(void (WatchHub::*task)() const) {
  const std::lock_guard lock(mutex_);
  if (!has_paged_) return;
  pages_->strand().Post([self = shared_from_this(), task] { (*self.*task)(); });
}

void WatchHub::Prefetch() const {
  std::vector<std::shared_ptr<ViewportSource>> sources;
  {
    const std::lock_guard lock(mutex_);
    for (const auto& [id, viewer] : viewers_) sources.push_back(viewer.source);
  }
  try {
    for (const auto& source : sources) source->Prefetch();
  } catch (const std::exception&) {
    return;  // Its watcher will meet the same failure, and report it.
  }
}

void WatchHub::Wake(bool whole) const {
  for (const auto& watcher : Watchers()) {
    if (watcher->view().whole == whole) watcher->Wake();
  }
}

void WatchHub::Remove(const std::shared_ptr<Watcher>& watcher, const std::string& watch_id) {
  {
    const std::lock_guard lock(mutex_);
    std::erase(watchers_, watcher);
    viewers_.erase(watch_id);
    UpdateDemand();
  }
  watcher->Close(absl::CancelledError());
}

std::vector<std::shared_ptr<Watcher>> WatchHub::Watchers() const {
  const std::lock_guard lock(mutex_);
  return watchers_;
}

void WatchHub::UpdateDemand() {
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
