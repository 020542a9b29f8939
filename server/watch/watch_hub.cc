#include "server/watch/watch_hub.h"

#include <random>
#include <set>

#include "absl/strings/str_cat.h"
#include "citygen/v1/watch.pb.h"
#include "core/base/status_macros.h"

namespace citygen::server {
namespace {

// On a server without tokens, anyone may claim to be the author: so it cannot be guessed either.
std::string NewWatchId() {
  std::random_device random;
  std::string id;
  for (int i = 0; i < 4; ++i) absl::StrAppend(&id, absl::Hex(random(), absl::kZeroPad8));
  return id;
}

}  // namespace

WatchHub::WatchHub(Context& context, CityKey city, std::shared_ptr<JobQueue> queue,
                   const Version& first, std::shared_ptr<const RecentRevisions> recent)
    : context_(context),
      queue_(std::move(queue)),
      city_(std::make_shared<WatchedCity>(context, city, *queue_, first, std::move(recent))),
      presence_(context.settings) {}

void WatchHub::Foresee(const Version* version, Clock::time_point edited) {
  const ServedRevisionPtr coming = city_->pages.Foresee(version, edited);
  if (coming) PostIfWatched([coming](const WatchHub& hub) { hub.Prefetch(coming); });
}

void WatchHub::Offer(const Version& version, std::optional<Clock::time_point> edited) {
  std::unique_lock lock(mutex_);
  const bool watched_whole = whole_watchers_ > 0;
  lock.unlock();
  city_->whole.Offer(city_->pages.Offer(version, edited), watched_whole);
  PostIfWatched([](const WatchHub& hub) {
    for (const auto& watcher : hub.Watchers()) watcher->Wake();
  });
}

absl::Status WatchHub::Add(const std::shared_ptr<Stream>& stream, const std::string& author,
                           UpdateSource::Start start, ReadVersion read_held) {
  const auto watcher = std::make_shared<Watcher>(context_, queue_, stream, start.view);
  const std::string watch_id = start.viewport ? NewWatchId() : "";
  const std::lock_guard lock(mutex_);
  if (!closed_.ok()) return closed_;
  if (!stream->OnClosed(
          [self = shared_from_this(), watcher, watch_id] { self->Remove(watcher, watch_id); })) {
    return absl::CancelledError("the caller has gone");
  }
  watchers_.push_back(watcher);
  if (start.view.whole) ++whole_watchers_;
  if (!watch_id.empty()) {
    v1::WatchCityResponse message;
    message.set_watch_id(watch_id);
    watcher->Notify(std::make_shared<Wire>(message.SerializeAsString()));
  }
  if (last_presence_ && !presence_.empty()) watcher->Notify(last_presence_);

  if (start.view.whole && start.claims.empty() && start.revision != 0) {
    start.held = city_->whole.Recall(start.revision, start.view.layers);
    if (!start.held) {
      Resume(watcher, std::move(start), std::move(read_held));
      return absl::OkStatus();
    }
  }
  const auto source = std::make_shared<UpdateSource>(city_, start);
  if (!watch_id.empty()) viewers_[watch_id] = {author, watcher, source};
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

size_t WatchHub::Tick(Clock::time_point now, uint64_t newest_revision) {
  const std::shared_ptr<const Wire> presence = presence_.Tick(now);
  if (presence) {
    const std::lock_guard lock(mutex_);
    last_presence_ = presence;
  }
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

Clock::time_point WatchHub::last_watched_whole() const {
  const std::lock_guard lock(mutex_);
  return whole_watchers_ > 0 ? Clock::now() : whole_left_;
}

void WatchHub::Close(const absl::Status& reason) {
  {
    const std::lock_guard lock(mutex_);
    closed_.Update(reason);
  }
  for (const auto& watcher : Watchers()) watcher->Close(reason);
}

void WatchHub::Resume(const std::shared_ptr<Watcher>& watcher, UpdateSource::Start start,
                      ReadVersion read_held) {
  watcher->Post(Lane::kResumes, [city = city_, watcher, start = std::move(start),
                                 read_held = std::move(read_held)](Job& job) mutable {
    // Those who come back after a restart mostly hold what the one before them did.
    start.held = city->whole.Recall(start.revision, start.view.layers);
    if (!start.held) {
      const absl::StatusOr<Version> version = read_held(job);
      if (version.ok()) {
        ASSIGN_OR_RETURN(start.held, HeldAt(*city, *version, start.view, job));
      } else if (job.waiting() || job.stopped()) {
        return version.status();
      } else {
        // Where the past cannot be read, as when the store is away, starting afresh is still right.
        start.revision = 0;
      }
    }
    watcher->Start(std::make_shared<UpdateSource>(city, start));
    return absl::OkStatus();
  });
}

void WatchHub::PostIfWatched(std::function<void(const WatchHub&)> task) {
  const std::lock_guard lock(mutex_);
  if (watchers_.empty()) return;
  queue_->Post(Lane::kGeometry, [self = shared_from_this(), task = std::move(task)](Job&) {
    task(*self);
    return absl::OkStatus();
  });
}

void WatchHub::Prefetch(const ServedRevisionPtr& coming) const {
  std::set<View> served;  // One watcher of the whole city does it for all of its kind.
  for (const auto& watcher : Watchers()) {
    const View& view = watcher->view();
    if (view.layers == 0 || served.contains(view)) continue;
    if (watcher->Prefetch(coming) && view.whole) served.insert(view);
  }
}

void WatchHub::Remove(const std::shared_ptr<Watcher>& watcher, const std::string& watch_id) {
  {
    const std::lock_guard lock(mutex_);
    std::erase(watchers_, watcher);
    viewers_.erase(watch_id);
    if (watcher->view().whole) {
      --whole_watchers_;
      whole_left_ = Clock::now();
    }
  }
  watcher->Close(absl::CancelledError());
}

std::vector<std::shared_ptr<Watcher>> WatchHub::Watchers() const {
  const std::lock_guard lock(mutex_);
  return watchers_;
}

}  // namespace citygen::server
