#include "server/resources/processor_share.h"

#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

namespace citygen::server {
namespace {

constexpr double kBusyDebt = 0.05;
// So a city is never busy after a rest of this many seconds.
constexpr double kMostDebt = 0.25;
// Longer than the pauses in a drag.
constexpr std::chrono::seconds kCoresKeptFree(1);

bool IsBusy(const ProcessorShare::Usage& usage) { return usage.debt > kBusyDebt; }

double SecondsOn(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

pid_t ThisThread() {
  thread_local const pid_t id = gettid();
  return id;
}

}  // namespace

ProcessorShare::ProcessorShare() {
  sched_getaffinity(0, sizeof(all_cores_), &all_cores_);
  busy_cores_ = all_cores_;
  const int cores = CPU_COUNT(&all_cores_);
  for (int core = 0, left = std::min(std::max(cores / 4, 1), cores - 1); left > 0; ++core) {
    if (CPU_ISSET(core, &busy_cores_)) --left;
    CPU_CLR(core, &busy_cores_);
  }
}

void ProcessorShare::Enter(const UsagePtr& usage, Role role) {
  Thread entering = {usage, role};
  if (role != Role::kHelper) {
    pthread_getcpuclockid(pthread_self(), &entering.clock);
    entering.charged = SecondsOn(entering.clock);
  }
  const std::lock_guard lock(mutex_);
  if (role != Role::kHelper && usage->jobs++ == 0) {
    usage->debt = std::max(0.0, usage->debt - SecondsSince(usage->rested_until));
  }
  // A thread inherits the cores of the one that started it, and a helper may not have left.
  thread_local bool is_new = true;
  entering.confined = std::exchange(is_new, false) || threads_[ThisThread()].confined;
  Thread& thread = threads_[ThisThread()] = std::move(entering);
  if (role == Role::kUrgentJob && !IsBusy(*usage)) {
    usage->last_urgent = Clock::now();
    if (urgent_.insert(usage).second && urgent_.size() == 1) ConfineBusyThreads();
  }
  const bool confined = IsBusy(*usage) && urgent_.size() > urgent_.count(usage);
  if (confined || thread.confined) Confine(ThisThread(), thread, confined);
  if (role != Role::kHelper || IsBusy(*usage)) return;

  // Among busy threads, a helper would sit on the work that it took while its job waits for it.
  const auto crowd = std::ranges::count_if(threads_, [](const auto& item) {
    return item.second.confined && IsBusy(*item.second.usage);
  });
  if (crowd < CPU_COUNT(&busy_cores_)) return;
  cpu_set_t free_cores;
  CPU_XOR(&free_cores, &all_cores_, &busy_cores_);
  sched_setaffinity(0, sizeof(free_cores), &free_cores);
  thread.confined = true;
}

void ProcessorShare::Leave() {
  const std::lock_guard lock(mutex_);
  const auto found = threads_.extract(ThisThread());
  if (!found) return;
  Thread& thread = found.mapped();
  if (thread.confined) Confine(ThisThread(), thread, false);
  if (thread.role == Role::kHelper) return;
  Charge(thread);
  if (--thread.usage->jobs == 0) thread.usage->rested_until = Clock::now();
}

void ProcessorShare::MarkBusy(Usage& usage) {
  const std::lock_guard lock(mutex_);
  usage.debt = std::max(usage.debt, 2 * kBusyDebt);
  ConfineBusyThreads();
}

void ProcessorShare::Tick() {
  const std::lock_guard lock(mutex_);
  for (auto& [id, thread] : threads_) {
    if (thread.role != Role::kHelper) Charge(thread);
  }
  ConfineBusyThreads();
}

void ProcessorShare::Charge(Thread& thread) {
  const double before = std::exchange(thread.charged, SecondsOn(thread.clock));
  thread.usage->debt = std::min(kMostDebt, thread.usage->debt + thread.charged - before);
}

void ProcessorShare::Confine(pid_t id, Thread& thread, bool confined) const {
  // Where this is not allowed, cities share the cores as the system sees fit.
  sched_setaffinity(id, sizeof(cpu_set_t), confined ? &busy_cores_ : &all_cores_);
  thread.confined = confined;
}

void ProcessorShare::ConfineBusyThreads() {
  std::erase_if(urgent_, [now = Clock::now()](const UsagePtr& usage) {
    return IsBusy(*usage) || now - usage->last_urgent > kCoresKeptFree;
  });
  for (auto& [id, thread] : threads_) {
    const bool confined = !urgent_.empty() && IsBusy(*thread.usage);
    if (thread.role == Role::kHelper && !urgent_.empty()) {
      // It may be on the free cores: for as long as its city is not busy, it stays there.
      if (confined) Confine(id, thread, true);
    } else if (confined != thread.confined) {
      Confine(id, thread, confined);
    }
  }
}

}  // namespace citygen::server
