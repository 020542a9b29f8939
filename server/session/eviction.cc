// The part of Cities that keeps to the memory budget.

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "server/session/cities.h"

namespace citygen::server {
namespace {

// A city that was used more recently stays whatever the budget, or each call would load it anew.
constexpr std::chrono::seconds kJustUsed(1);

// Takes from those that keep the most, since what they lose is only generated again.
void ShedGeometry(const std::vector<SessionPtr>& sessions, const MemoryBudget& memory) {
  std::multimap<uint64_t, CityPages*, std::greater<>> keepers;
  for (const SessionPtr& session : sessions) {
    CityPages& pages = session->hub().pages();
    if (const uint64_t kept = pages.kept(); kept > memory.negligible())
      keepers.emplace(kept, &pages);
  }
  for (const auto& [kept, pages] : keepers) {
    const uint64_t shortfall = memory.Shortfall();
    if (shortfall == 0) return;
    pages->KeepAtMost(kept - std::min(shortfall, kept - memory.negligible()));
  }
}

}  // namespace

void Cities::Evict() {
  const Clock::time_point now = Clock::now();
  MemoryBudget& memory = context_.scheduler.memory();
  context_.assets.Tick(now);
  const bool memory_is_short = memory.Shortfall() > 0;
  for (const SessionPtr& session : Sessions()) session->Tidy(now, memory_is_short);
  const bool more_to_come = EvictIdle(now);
  const std::vector<SessionPtr> sessions = Sessions();
  if (memory.Shortfall() > 0) ShedGeometry(sessions, memory);
  TrimProcess();
  // A burst of loads would otherwise pass the budget by all that can be loaded in a second.
  const bool overdue = !more_to_come || now - stuck_since_ > 2 * kJustUsed;
  memory.Grant(overdue);
  if (overdue || memory.waiting() == 0) stuck_since_ = now;
  context_.metrics.Set(Gauge::kLoadedCities, static_cast<double>(sessions.size()));
  context_.metrics.Set(Gauge::kCityBytes, static_cast<double>(memory.held()));
}

bool Cities::EvictIdle(Clock::time_point now) {
  auto shortfall = static_cast<int64_t>(context_.scheduler.memory().Shortfall());
  uint64_t spared = 0;
  std::vector<SessionPtr> evicted;  // Freed after the lock.
  const std::lock_guard lock(mutex_);
  std::vector<Slot*> idle;
  for (const auto& [id, slot] : slots_) {
    // Every call holds its slot or its session, and takes neither without the lock.
    if (slot.use_count() > 1 || slot->session.use_count() != 1) continue;
    if (slot->session->hub().Deserted()) {
      idle.push_back(slot.get());
    } else {
      slot->used = now;
    }
  }
  std::ranges::sort(idle, {}, &Slot::used);
  const std::chrono::duration<double> patience(context_.settings.idle_seconds);
  for (Slot* slot : idle) {
    Session& session = *slot->session;
    const bool crowded = shortfall > 0 && now - slot->used > kJustUsed;
    const bool closed = !session.sequencer().closed().ok();
    if (!closed && !crowded && now - slot->used < patience) {
      spared += session.lasting_bytes();
      continue;
    }
    stuck_since_ = now;
    if (!closed) context_.metrics.Add(Counter::kEvictions, 1, {crowded ? "memory" : "idle"});
    shortfall -= static_cast<int64_t>(session.lasting_bytes() + session.hub().pages().kept());
    evicted.push_back(std::move(slot->session));
  }
  std::erase_if(slots_, [](const auto& item) {
    return item.second.use_count() == 1 && !item.second->session;
  });
  return shortfall > 0 && spared > context_.scheduler.memory().small_job();
}

// The allocator keeps freed memory for seconds, which makes a drag faster. That is allowed only
// while the process is well within its budgets, or has hardly grown since it was last trimmed.
void Cities::TrimProcess() {
  const uint64_t budget = context_.settings.memory_budget;
  const uint64_t resident = ResidentBytes();
  least_since_trim_ = std::min(least_since_trim_, resident);
  if (resident < empty_process_ + context_.chunk_cache.stats().bytes + budget * 3 / 4 ||
      resident < least_since_trim_ + budget / 16) {
    return;
  }
  context_.scheduler.RetireIdleThreads();
  ReturnFreedMemory();
  least_since_trim_ = ResidentBytes();
}

absl::Status Cities::CheckRoom() const {
  uint64_t total = 0;
  uint64_t largest = 0;
  for (const SessionPtr& session : Sessions()) {
    if (session->hub().Deserted()) continue;
    total += session->lasting_bytes();
    largest = std::max(largest, session->lasting_bytes());
  }
  // So that no one city, however large, keeps another out.
  if (total - largest <= context_.settings.memory_budget) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("memory-budget: the limit is ", context_.settings.memory_budget,
                   " bytes, and the cities that are being watched fill it"));
}

}  // namespace citygen::server
