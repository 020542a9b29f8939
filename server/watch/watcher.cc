#include "server/watch/watcher.h"

#include <utility>

#include "citygen/v1/watch.pb.h"

namespace citygen::server {
namespace {

// How long one message may wait before the watcher counts as slow, and before it stops keeping a
// superseded revision's chunks in memory.
constexpr double kSlowSeconds = 1;
constexpr double kCutShortSeconds = 2;

}  // namespace

Watcher::Watcher(Context& context, std::shared_ptr<Stream> stream, View view)
    : context_(context), stream_(std::move(stream)), view_(view) {}

void Watcher::Start(std::shared_ptr<UpdateSource> source) {
  Lock lock(mutex_);
  source_ = std::move(source);
  Advance(lock, /*may_work=*/false);
}

void Watcher::Wake() {
  Lock lock(mutex_);
  Advance(lock, /*may_work=*/true);
}

void Watcher::Notify(std::shared_ptr<const Wire> notice) {
  Lock lock(mutex_);
  notice_ = std::move(notice);
  Advance(lock, /*may_work=*/false);
}

bool Watcher::Tick(Clock::time_point now, uint64_t newest_revision) {
  const Lock lock(mutex_);
  const double waited = std::chrono::duration<double>(now - last_write_).count();
  // A stream that was closed does not end before its last write does.
  if (writing_ && waited > context_.settings.stall_seconds && !std::exchange(dropped_, true)) {
    context_.metrics.Add(Counter::kStalls, 1, {"dropped"});
    closed_ = true;
    stream_->Abort();
  }
  if (closed_) return false;
  if (!writing_) {
    if (waited < context_.settings.heartbeat_seconds) return false;
    v1::WatchCityResponse message;
    message.mutable_heartbeat()->set_revision(newest_revision);
    message.mutable_heartbeat()->set_interval_seconds(context_.settings.heartbeat_seconds);
    Send(Wire(message.SerializeAsString()), /*is_part=*/false);
    return false;
  }
  if (waited > kCutShortSeconds && update_ && !cut_short_) {
    if (UpdatePtr rest = source_->CutShort(*update_, parts_sent_)) {
      context_.metrics.Add(Counter::kStalls, 1, {"skipped"});
      update_ = std::move(rest);
      parts_sent_ = 0;
      cut_short_ = true;
    }
  }
  return waited > kSlowSeconds;
}

void Watcher::Close(const absl::Status& status) {
  {
    const Lock lock(mutex_);
    closed_ = true;
    update_.reset();
  }
  stream_->Finish(status);
}

void Watcher::Advance(Lock& lock, bool may_work) {
  if (closed_) return;
  if (!writing_ && update_) {
    Send(update_->parts[parts_sent_++].message, /*is_part=*/true);
  } else if (!writing_ && notice_) {
    Send(*std::exchange(notice_, nullptr), /*is_part=*/false);
  }
  // Presence may be on its way meanwhile: a stream of it must not keep geometry waiting.
  if (update_ || preparing_ || !source_ || !source_->Due()) return;
  preparing_ = true;
  if (may_work && source_->Cheap()) return Prepare(lock);
  source_->Post([self = shared_from_this()] {
    Lock held(self->mutex_);
    self->Prepare(held);
  });
}

void Watcher::Prepare(Lock& lock) {
  if (closed_) return;
  lock.unlock();
  absl::StatusOr<UpdatePtr> update;
  try {
    update = source_->Next();
  } catch (const std::exception& error) {
    update = absl::InternalError(std::string("the generator failed: ") + error.what());
  }
  if (!update.ok()) Close(update.status());
  lock.lock();
  if (closed_) return;
  if (!(*update)->parts.empty()) update_ = *std::move(update);
  parts_sent_ = 0;
  cut_short_ = false;
  preparing_ = false;
  Advance(lock, /*may_work=*/false);
}

void Watcher::Send(const Wire& message, bool is_part) {
  last_write_ = Clock::now();
  writing_ = stream_->Write(
      message, [self = shared_from_this(), is_part](bool ok) { self->Sent(ok, is_part); });
  closed_ = !writing_;
}

void Watcher::Sent(bool ok, bool was_part) {
  Lock lock(mutex_);
  writing_ = false;
  if (!ok) closed_ = true;
  if (closed_) return;
  if (update_ && parts_sent_ == update_->parts.size()) {
    if (update_->commits) {
      context_.metrics.Add(Counter::kUpdates);
      if (!std::exchange(first_, false) && update_->edited) {
        context_.metrics.Observe(Histogram::kEditToDelivery, SecondsSince(*update_->edited));
      }
    }
    update_.reset();
  }
  // Presence gets a turn between parts.
  if (was_part && notice_) Send(*std::exchange(notice_, nullptr), /*is_part=*/false);
  Advance(lock, /*may_work=*/false);
}

}  // namespace citygen::server
