#include "server/resources/job.h"

#include <algorithm>
#include <utility>

#include "core/base/assert.h"
#include "core/base/status_macros.h"
#include "server/resources/scheduler.h"

namespace citygen::server {
namespace {

// What needs this much takes long. A step of geometry is short whatever it needs.
constexpr uint64_t kLongJobBytes = 4 << 20;

absl::Status MustWait() { return absl::UnknownError("the job must wait"); }

}  // namespace

Job::Job(std::shared_ptr<JobQueue> queue, Lane lane, Work work, Done done)
    : queue_(std::move(queue)),
      work_(std::move(work)),
      done_(std::move(done)),
      reservation_{lane} {}

absl::Status Job::Reserve(uint64_t bytes) {
  CITYGEN_ASSERT(!waiting());
  RETURN_IF_ERROR(status());
  Scheduler& scheduler = queue_->scheduler_;
  if (bytes >= kLongJobBytes && reservation_.lane != Lane::kGeometry) {
    scheduler.processor_.MarkBusy(*queue_->usage_);
    Executor::RetireThisThread();
  }
  if (!scheduler.memory().Reserve(reservation_, bytes,
                                  [self = shared_from_this()] { self->Resume(); })) {
    wait_ = Wait::kMemory;
    return MustWait();
  }
  return absl::OkStatus();
}

absl::Status Job::Suspend() {
  CITYGEN_ASSERT(!waiting());
  wait_ = Wait::kResume;
  return MustWait();
}

void Job::Idle(const std::function<void()>& wait) {
  ProcessorShare& processor = queue_->scheduler_.processor_;
  processor.Leave();
  wait();
  processor.Enter(queue_->usage_, ProcessorShare::Role::kJob);
}

void Job::Stop(const absl::Status& reason) {
  SetStopped(reason);
  Resume();
}

void Job::SetStopped(const absl::Status& reason) {
  CITYGEN_ASSERT(!reason.ok());
  std::call_once(stop_once_, [&] {
    reason_ = reason;
    stopped_ = true;
  });
}

void Job::Resume() { queue_->Resume(*this); }

void Job::Attempt() {
  wait_ = Wait::kNone;
  absl::Status result = stopped_ ? reason_ : Guarded([this] { return work_(*this); });
  CITYGEN_ASSERT(!waiting() || !result.ok());
  if (wait_ != Wait::kMemory) queue_->scheduler_.memory().Release(reservation_);
  if (waiting()) return;
  if (!result.ok() && stopped_) result = reason_;
  if (const Done done = std::exchange(done_, nullptr)) done(result);
  work_ = nullptr;
}

void JobGroup::Add(Job& job) {
  const std::lock_guard lock(mutex_);
  if (!reason_.ok()) return job.Stop(reason_);
  if (jobs_.size() == jobs_.capacity()) {
    std::erase_if(jobs_, [](const auto& each) { return each.expired(); });
    jobs_.reserve(2 * jobs_.size());
  }
  jobs_.push_back(job.weak_from_this());
}

void JobGroup::Stop(const absl::Status& reason) {
  const std::lock_guard lock(mutex_);
  reason_.Update(reason);
  for (const auto& each : std::exchange(jobs_, {})) {
    if (const JobPtr job = each.lock()) job->Stop(reason_);
  }
}

bool JobGroup::stopped() const {
  const std::lock_guard lock(mutex_);
  return !reason_.ok();
}

void JobGroup::Resume() {
  const std::lock_guard lock(mutex_);
  for (const auto& each : std::exchange(jobs_, {})) {
    if (const JobPtr job = each.lock()) job->Resume();
  }
}

bool JobGroup::wanted() const {
  const std::lock_guard lock(mutex_);
  return std::ranges::any_of(jobs_, [](const auto& each) {
    const JobPtr job = each.lock();
    return job && !job->stopped();
  });
}

absl::Status Guarded(const std::function<absl::Status()>& work) try {
  return work();
} catch (const std::exception& error) {
  return absl::InternalError(error.what());
}

}  // namespace citygen::server
