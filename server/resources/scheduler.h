// Runs all of a server's work but the network's, as jobs that each belong to a city.
//
// A city's jobs wait in its own lanes, and take few threads however many they are. So they wait for
// another city's only when memory is short. Everything here is safe to call from any thread.

#pragma once

#include <array>
#include <deque>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <string>

#include "server/base/executor.h"
#include "server/resources/job.h"
#include "server/resources/memory_budget.h"
#include "server/resources/processor_share.h"

namespace citygen::server {

class Scheduler;

// The jobs of one city.
class JobQueue : public std::enable_shared_from_this<JobQueue> {
 public:
  explicit JobQueue(Scheduler& scheduler) : scheduler_(scheduler) {}

  JobPtr Post(Lane lane, Job::Work work, Job::Done done = nullptr);

  // Jobs that have neither ended nor a thread.
  size_t waiting(Lane lane) const;

  // For a ThreadPool, so that its threads count as this city's.
  std::function<void(bool)> HelperObserver() const;

 private:
  friend class Job;
  friend class Scheduler;

  struct LaneState {
    std::deque<JobPtr> ready;
    size_t places_taken = 0;  // By jobs that run, or wait for memory.
    size_t parked = 0;
  };

  LaneState& LaneOf(const Job& job) { return lanes_[static_cast<size_t>(job.reservation_.lane)]; }
  void Resume(Job& job);
  void Stop(const absl::Status& reason);
  void Run(JobPtr job);
  // Returns the next that this thread is to run, if any.
  JobPtr AfterAttempt(const JobPtr& job);

  // These two need the lock.
  void Enqueue(JobPtr job);
  void Start(JobPtr job);

  Scheduler& scheduler_;
  const ProcessorShare::UsagePtr usage_ = std::make_shared<ProcessorShare::Usage>();

  mutable std::mutex mutex_;
  std::array<LaneState, kLaneCount> lanes_;
  std::set<JobPtr> jobs_;  // All that have not ended.
  absl::Status stopped_;
};

class Scheduler {
 public:
  // Once `max_threads` jobs are running, cities take turns for the threads that come free.
  Scheduler(uint64_t memory_budget, size_t max_threads)
      : memory_(memory_budget), threads_(max_threads) {}

  // The same for one name, for as long as it is kept or has jobs.
  std::shared_ptr<JobQueue> QueueOf(const std::string& owner);

  MemoryBudget& memory() { return memory_; }

  // In all cities.
  size_t waiting(Lane lane) const;
  size_t waiting_for_threads() const { return threads_.queued(); }

  // Whether every job has ended.
  bool idle() const;

  // Call it several times a second.
  void Tick();

  void RetireIdleThreads() { threads_.RetireIdleThreads(); }

  // Stops every job, now and from now on.
  void Stop(const absl::Status& reason);

  // Returns once no job is running or ready to.
  void Join() { threads_.Join(); }

 private:
  friend class Job;
  friend class JobQueue;

  std::vector<std::shared_ptr<JobQueue>> Queues() const;

  MemoryBudget memory_;
  ProcessorShare processor_;

  mutable std::mutex mutex_;
  std::map<std::string, std::weak_ptr<JobQueue>> queues_;
  absl::Status stopped_;

  Executor threads_;
};

}  // namespace citygen::server
