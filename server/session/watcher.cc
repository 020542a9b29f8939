#include "server/session/watcher.h"

#include "citygen/v1/watch.pb.h"
#include "server/session/frame.h"

namespace citygen::server {
namespace {

// How long one message may wait before the watcher counts as slow, and before it stops keeping a
// superseded revision's chunks in memory.
constexpr double kSlowSeconds = 1;
constexpr double kCutShortSeconds = 2;

}  // namespace

Watcher::Watcher(Context& context, std::shared_ptr<Stream> stream, View view)
    : context_(context), stream_(std::move(stream)), view_(view) {}

void Watcher::Start(Position position, uint64_t revision) {
  Lock lock(mutex_);
  position_ = std::move(position);
  wanted_ = revision;
  Advance(lock, /*may_work=*/false);
}

void Watcher::Offer(std::shared_ptr<const Frame> frame) {
  if (HasDebugLayers(view_.layers) && !frame->debug_layers) return;
  Lock lock(mutex_);
  if (closed_ || (frame_ && frame_->revision > frame->revision)) return;
  frame_.swap(frame);
  Advance(lock, /*may_work=*/true);
}

void Watcher::OfferPresence(std::shared_ptr<const Wire> presence) {
  Lock lock(mutex_);
  presence_ = std::move(presence);
  Advance(lock, /*may_work=*/false);
}

bool Watcher::Tick(Clock::time_point now, uint64_t newest_revision) {
  const Lock lock(mutex_);
  if (closed_) return false;
  const double waited = std::chrono::duration<double>(now - last_write_).count();
  if (!writing_) {
    if (waited < context_.settings.heartbeat_seconds) return false;
    v1::WatchCityResponse message;
    message.mutable_heartbeat()->set_revision(newest_revision);
    message.mutable_heartbeat()->set_interval_seconds(context_.settings.heartbeat_seconds);
    Send(Wire(message.SerializeAsString()), /*is_part=*/false);
    return false;
  }
  if (waited > context_.settings.stall_seconds) {
    context_.metrics.Add(Counter::kStalls, 1, {"dropped"});
    closed_ = true;
    stream_->Abort();
  } else if (waited > kCutShortSeconds && update_ && !cut_short_ &&
             frame_->revision > update_->result.revision) {
    context_.metrics.Add(Counter::kStalls, 1, {"skipped"});
    update_ = update_->CutShort(position_, parts_sent_);
    parts_sent_ = 0;
    cut_short_ = true;
  }
  return waited > kSlowSeconds;
}

void Watcher::Close(const absl::Status& status) {
  {
    const Lock lock(mutex_);
    closed_ = true;
    frame_.reset();
    update_.reset();
  }
  stream_->Finish(status);
}

void Watcher::Advance(Lock& lock, bool may_work) {
  if (closed_) return;
  if (!writing_ && update_) {
    Send(update_->parts[parts_sent_++].message, /*is_part=*/true);
  } else if (!writing_ && presence_) {
    Send(*std::exchange(presence_, nullptr), /*is_part=*/false);
  }
  // Presence may be on its way meanwhile: a stream of it must not keep geometry waiting.
  if (update_ || preparing_ || !wanted_ || !frame_ || frame_->revision < *wanted_) return;
  preparing_ = true;
  if (may_work && !first_) return Prepare(lock);
  // A first update may have a whole city to encode.
  (first_ ? context_.slow : context_.delivery).Post([self = shared_from_this()] {
    Lock held(self->mutex_);
    self->Prepare(held);
  });
}

void Watcher::Prepare(Lock& lock) {
  if (closed_) return;
  FramePtr frame = frame_;
  const Position from = position_;
  edited_ = first_ ? std::nullopt : frame->edited;
  lock.unlock();
  auto update = frame->UpdateFrom(from, view_, context_.metrics);
  frame.reset();
  lock.lock();
  if (closed_) return;
  update_ = std::move(update);
  parts_sent_ = 0;
  cut_short_ = false;
  preparing_ = false;
  Advance(lock, /*may_work=*/false);
}

void Watcher::Send(const Wire& message, bool is_part) {
  writing_ = true;
  last_write_ = Clock::now();
  closed_ = !stream_->Write(
      message, [self = shared_from_this(), is_part](bool ok) { self->Sent(ok, is_part); });
}

void Watcher::Sent(bool ok, bool was_part) {
  Lock lock(mutex_);
  writing_ = false;
  if (!ok) closed_ = true;
  if (closed_) return;
  if (update_ && parts_sent_ == update_->parts.size()) {
    position_ = update_->result;
    if (update_->commits) {
      wanted_ = position_.revision + 1;
      first_ = false;
      context_.metrics.Add(Counter::kUpdates);
      if (edited_) context_.metrics.Observe(Histogram::kEditToDelivery, SecondsSince(*edited_));
    }
    update_.reset();
  }
  // Presence gets a turn between parts.
  if (was_part && presence_) Send(*std::exchange(presence_, nullptr), /*is_part=*/false);
  Advance(lock, /*may_work=*/false);
}

}  // namespace citygen::server
