#include "server/resources/scheduler.h"

#include <algorithm>
#include <utility>

#include "core/base/assert.h"

namespace citygen::server {
namespace {

// A city's calls together leave some of the store's connections to other cities.
size_t WidthOf(Lane lane) {
  if (lane == Lane::kTransfers) return SIZE_MAX;
  return lane == Lane::kQuickCalls || lane == Lane::kSlowCalls ? 4 : 1;
}

}  // namespace

JobPtr JobQueue::Post(Lane lane, Job::Work work, Job::Done done) {
  auto job = std::make_shared<Job>(shared_from_this(), lane, std::move(work), std::move(done));
  const std::lock_guard lock(mutex_);
  if (!stopped_.ok()) job->SetStopped(stopped_);
  jobs_.insert(job);
  Enqueue(job);
  return job;
}

size_t JobQueue::waiting(Lane lane) const {
  const std::lock_guard lock(mutex_);
  const LaneState& state = lanes_[static_cast<size_t>(lane)];
  return state.ready.size() + state.parked;
}

std::function<void(bool)> JobQueue::HelperObserver() const {
  return [&processor = scheduler_.processor_, usage = usage_](bool joining) {
    joining ? processor.Enter(usage, ProcessorShare::Role::kHelper) : processor.Leave();
  };
}

void JobQueue::Resume(Job& job) {
  const std::lock_guard lock(mutex_);
  job.resumed_ = true;
  if (!std::exchange(job.parked_, false)) return;
  --LaneOf(job).parked;
  job.resumed_ = false;
  if (job.wait_ == Job::Wait::kMemory) return Start(job.shared_from_this());
  Enqueue(job.shared_from_this());
}

void JobQueue::Stop(const absl::Status& reason) {
  std::unique_lock lock(mutex_);
  stopped_.Update(reason);
  const std::set<JobPtr> jobs = jobs_;
  lock.unlock();
  for (const JobPtr& job : jobs) job->Stop(reason);
}

void JobQueue::Run(JobPtr job) {
  const Lane lane = job->reservation_.lane;
  const bool urgent = lane == Lane::kEdits || lane == Lane::kGeometry;
  using enum ProcessorShare::Role;
  scheduler_.processor_.Enter(usage_, urgent ? kUrgentJob : kJob);
  for (; job; job = AfterAttempt(job)) job->Attempt();
  scheduler_.processor_.Leave();
}

JobPtr JobQueue::AfterAttempt(const JobPtr& job) {
  const std::lock_guard lock(mutex_);
  LaneState& lane = LaneOf(*job);
  if (!job->waiting()) {
    jobs_.erase(job);
  } else if (std::exchange(job->resumed_, false)) {
    return job;
  } else {
    job->parked_ = true;
    ++lane.parked;
    // Keeping its place, a city cannot put more than a few jobs ahead of another's for memory.
    if (job->wait_ == Job::Wait::kMemory) return nullptr;
  }
  if (lane.ready.empty()) {
    CITYGEN_ASSERT(lane.places_taken > 0);
    --lane.places_taken;
    return nullptr;
  }
  JobPtr next = std::move(lane.ready.front());
  lane.ready.pop_front();
  if (!scheduler_.threads_.exhausted()) return next;
  Start(std::move(next));
  return nullptr;
}

void JobQueue::Enqueue(JobPtr job) {
  LaneState& lane = LaneOf(*job);
  if (lane.places_taken == WidthOf(job->reservation_.lane)) {
    return lane.ready.push_back(std::move(job));
  }
  ++lane.places_taken;
  Start(std::move(job));
}

void JobQueue::Start(JobPtr job) {
  scheduler_.threads_.Post(
      [self = shared_from_this(), job = std::move(job)]() mutable { self->Run(std::move(job)); });
}

std::shared_ptr<JobQueue> Scheduler::QueueOf(const std::string& owner) {
  const std::lock_guard lock(mutex_);
  std::weak_ptr<JobQueue>& known = queues_[owner];
  std::shared_ptr<JobQueue> queue = known.lock();
  if (queue) return queue;
  known = queue = std::make_shared<JobQueue>(*this);
  queue->stopped_ = stopped_;
  return queue;
}

size_t Scheduler::waiting(Lane lane) const {
  size_t count = 0;
  for (const auto& queue : Queues()) count += queue->waiting(lane);
  return count;
}

bool Scheduler::idle() const {
  return std::ranges::all_of(Queues(), [](const auto& queue) {
    const std::lock_guard lock(queue->mutex_);
    return queue->jobs_.empty();
  });
}

void Scheduler::Tick() {
  processor_.Tick();
  const std::lock_guard lock(mutex_);
  std::erase_if(queues_, [](const auto& item) { return item.second.expired(); });
}

void Scheduler::Stop(const absl::Status& reason) {
  {
    const std::lock_guard lock(mutex_);
    stopped_.Update(reason);
  }
  for (const auto& queue : Queues()) queue->Stop(reason);
}

std::vector<std::shared_ptr<JobQueue>> Scheduler::Queues() const {
  std::vector<std::shared_ptr<JobQueue>> queues;
  const std::lock_guard lock(mutex_);
  for (const auto& [owner, known] : queues_) {
    if (auto queue = known.lock()) queues.push_back(std::move(queue));
  }
  return queues;
}

}  // namespace citygen::server
