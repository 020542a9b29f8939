#include "server/watch/watcher.h"

#include <utility>

#include "citygen/v1/watch.pb.h"
#include "core/base/assert.h"
#include "core/base/status_macros.h"

namespace citygen::server {
namespace {

// How long one message may wait before the watcher counts as slow, and before it gives up a
// superseded revision.
constexpr double kSlowSeconds = 1;
constexpr double kSkipSeconds = 2;

}  // namespace

Watcher::Watcher(Context& context, std::shared_ptr<JobQueue> queue, std::shared_ptr<Stream> stream,
                 View view)
    : context_(context), queue_(std::move(queue)), stream_(std::move(stream)), view_(view) {}

void Watcher::Start(std::shared_ptr<UpdateSource> source) {
  const std::lock_guard lock(mutex_);
  CITYGEN_ASSERT(!source_);
  source_ = std::move(source);
  Advance();
}

void Watcher::Post(Lane lane, Job::Work work) {
  jobs_.Add(
      *queue_->Post(lane, std::move(work), [self = shared_from_this()](const absl::Status& status) {
        if (!status.ok()) self->Close(status);
      }));
}

void Watcher::Wake() {
  const std::lock_guard lock(mutex_);
  Advance();
}

bool Watcher::Prefetch(const ServedRevisionPtr& coming) {
  const std::lock_guard lock(mutex_);
  // One that is behind may not be reading.
  if (closed_ || !source_ || preparing_ || update_ || source_->Due()) return false;
  // A failure is met again, and reported, once the revision is stored.
  jobs_.Add(*queue_->Post(Lane::kGeometry, [source = source_, coming](Job& job) {
    return source->Prefetch(coming, job);
  }));
  return true;
}

void Watcher::Notify(std::shared_ptr<const Wire> notice) {
  const std::lock_guard lock(mutex_);
  notice_ = std::move(notice);
  Advance();
}

bool Watcher::Tick(Clock::time_point now, uint64_t newest_revision) {
  const std::lock_guard lock(mutex_);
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
  if (waited > kSkipSeconds && update_ && source_->SkipTo(newest_revision) &&
      !std::exchange(skipping_, true)) {
    context_.metrics.Add(Counter::kStalls, 1, {"skipped"});
  }
  return waited > kSlowSeconds;
}

void Watcher::Close(const absl::Status& status) {
  {
    const std::lock_guard lock(mutex_);
    closed_ = true;
    update_.reset();
  }
  jobs_.Stop(status);
  stream_->Finish(status);
}

void Watcher::Advance() {
  if (closed_) return;
  if (!writing_ && update_) {
    CITYGEN_ASSERT(parts_sent_ < update_->parts.size());
    Send(update_->parts[parts_sent_++], /*is_part=*/true);
  } else if (!writing_ && notice_) {
    Send(*std::exchange(notice_, nullptr), /*is_part=*/false);
  }
  // Presence may be on its way meanwhile: a stream of it must not keep geometry waiting.
  if (update_ || preparing_ || !source_) return;
  // Chosen now, so that all who wait in the lane for one revision get that one.
  const ServedRevisionPtr revision = source_->Due();
  if (!revision) return;
  preparing_ = true;
  const auto next = std::make_shared<UpdatePtr>();
  jobs_.Add(*queue_->Post(
      Lane::kGeometry,
      [source = source_, revision, next](Job& job) -> absl::Status {
        ASSIGN_OR_RETURN(*next, source->Next(revision, job));
        return absl::OkStatus();
      },
      [self = shared_from_this(), next](const absl::Status& status) {
        self->Prepared(status, std::move(*next));
      }));
}

void Watcher::Send(const Wire& message, bool is_part) {
  CITYGEN_ASSERT(!writing_);
  last_write_ = Clock::now();
  writing_ = stream_->Write(
      message, [self = shared_from_this(), is_part](bool ok) { self->Sent(ok, is_part); });
  closed_ = !writing_;
}

void Watcher::Prepared(const absl::Status& status, UpdatePtr update) {
  // A step for a revision that was dropped is taken again.
  if (!status.ok() && !absl::IsAborted(status)) return Close(status);
  const std::lock_guard lock(mutex_);
  if (closed_) return;
  update_ = std::move(update);
  parts_sent_ = 0;
  skipping_ = false;
  preparing_ = false;
  Advance();
}

void Watcher::Sent(bool ok, bool was_part) {
  const std::lock_guard lock(mutex_);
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
  Advance();
}

}  // namespace citygen::server
