// One piece of a city's work: it has an owner, a price and a stop.
//
// A job does not wait on its thread for memory or for another job. It returns the error that
// Reserve or Suspend gave it, and its work is run again from the start when the wait is over. So
// work must pass such errors on, and be safe to repeat up to its last wait.

#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "absl/status/status.h"
#include "server/resources/memory_budget.h"

namespace citygen::server {

class JobQueue;

class Job : public std::enable_shared_from_this<Job> {
 public:
  using Work = std::function<absl::Status(Job&)>;
  // Called once, on the job's thread: with the work's last result, INTERNAL if it threw, or the
  // reason for which it was stopped.
  using Done = std::function<void(const absl::Status&)>;

  Job(std::shared_ptr<JobQueue> queue, Lane lane, Work work, Done done);

  // The next four are for the work itself.

  // Call it before using about that much memory in all. It counts until the job ends.
  absl::Status Reserve(uint64_t bytes);

  // Gives up the job's thread, memory and place in its lane, until Resume or Stop.
  absl::Status Suspend();

  // Whether the error in hand came from one of those two.
  bool waiting() const { return wait_ != Wait::kNone; }

  // Runs a wait that cannot be helped, as for a peer. The city rests meanwhile.
  void Idle(const std::function<void()>& wait);

  // The rest are safe from any thread, and call neither the work nor `done` on it.

  // Only the first reason counts.
  void Stop(const absl::Status& reason);
  void Resume();

  // For work to poll.
  const std::atomic<bool>& stopped() const { return stopped_; }

  // OK until it is stopped.
  absl::Status status() const { return stopped_ ? reason_ : absl::OkStatus(); }

  JobQueue& queue() const { return *queue_; }

 private:
  friend class JobQueue;
  enum class Wait { kNone, kMemory, kResume };

  void SetStopped(const absl::Status& reason);

  // Runs the work once, and then `done` unless it waits.
  void Attempt();

  const std::shared_ptr<JobQueue> queue_;
  Work work_;
  Done done_;
  MemoryBudget::Reservation reservation_;
  Wait wait_ = Wait::kNone;

  std::once_flag stop_once_;
  absl::Status reason_;
  std::atomic<bool> stopped_ = false;

  // Guarded by the queue's lock.
  bool parked_ = false;
  bool resumed_ = false;
};

using JobPtr = std::shared_ptr<Job>;

// The jobs that serve or await one thing. It keeps none alive. Safe to use from any thread.
class JobGroup {
 public:
  // If the group has been stopped, so is the job.
  void Add(Job& job);

  void Stop(const absl::Status& reason);
  bool stopped() const;

  // Resumes them all, and forgets them.
  void Resume();

  // Whether any has neither ended nor been stopped.
  bool wanted() const;

 private:
  mutable std::mutex mutex_;
  std::vector<std::weak_ptr<Job>> jobs_;
  absl::Status reason_;
};

// The work's result, or INTERNAL if it throws.
absl::Status Guarded(const std::function<absl::Status()>& work);

}  // namespace citygen::server
