// Keeps cities that compute without a pause from slowing those that only take edits.
//
// A city is busy once its jobs have used 50 ms more of the processor than it has since rested.
// While a city that is not busy is being edited or sent geometry, the threads of all busy ones keep
// off a quarter of the cores, or at least one; the system shares the rest among them. Unlike a
// lower priority, that can be undone without privileges, and cannot starve a thread.
//
// Safe to use from any thread.

#pragma once

#include <sched.h>

#include <ctime>
#include <map>
#include <memory>
#include <mutex>
#include <set>

#include "server/base/clock.h"

namespace citygen::server {

class ProcessorShare {
 public:
  // One city's. Only this class touches it.
  struct Usage {
    double debt = 0;  // Seconds.
    int jobs = 0;     // Running.
    Clock::time_point rested_until;
    Clock::time_point last_urgent;
  };
  using UsagePtr = std::shared_ptr<Usage>;

  enum class Role {
    kUrgentJob,  // Somebody sees its delay in a drag.
    kJob,
    kHelper,  // Of a job's thread pool.
  };

  // Shares the cores that the calling thread may use.
  ProcessorShare();

  // The calling thread works for that city until it leaves.
  void Enter(const UsagePtr& usage, Role role);
  void Leave();

  // For a job that is known to be long before it has run.
  void MarkBusy(Usage& usage);

  // Call it several times a second.
  void Tick();

 private:
  struct Thread {
    UsagePtr usage;
    Role role = Role::kJob;
    clockid_t clock = 0;
    double charged = 0;  // The clock's last reading.
    bool confined = false;
  };

  // These need the lock.
  static void Charge(Thread& thread);
  void Confine(pid_t id, Thread& thread, bool confined) const;
  void ConfineBusyThreads();

  cpu_set_t all_cores_{};
  cpu_set_t busy_cores_{};

  std::mutex mutex_;
  std::map<pid_t, Thread> threads_;
  std::set<UsagePtr> urgent_;  // Cities that are not busy, and have just had an urgent job.
};

}  // namespace citygen::server
