#include "server/resources/memory_budget.h"

#include <algorithm>
#include <utility>

namespace citygen::server {

bool MemoryBudget::Reserve(Reservation& reservation, uint64_t bytes,
                           std::function<void()> granted) {
  const std::lock_guard lock(mutex_);
  if (bytes <= reservation.bytes) return true;
  // A job that waited with memory in hand could wait for another that does the same.
  Withdraw(reservation);
  if (!MayStart(reservation.lane, bytes, /*overdue=*/false)) {
    requests_.push_back({&reservation, bytes, std::move(granted)});
    return false;
  }
  Set(reservation, bytes);
  return true;
}

void MemoryBudget::Release(Reservation& reservation) {
  std::unique_lock lock(mutex_);
  Withdraw(reservation);
  Grant(std::move(lock), /*overdue=*/false);
}

uint64_t MemoryBudget::Shortfall() const {
  const std::lock_guard lock(mutex_);
  // One that needs most of the budget would have everything freed, over and over, while it waits.
  const auto first = std::ranges::find_if(requests_, [this](const Request& request) {
    return request.bytes <= total_ / 2 ||
           MayStart(request.reservation->lane, request.bytes, /*overdue=*/true);
  });
  const uint64_t wanted = total_ / 8 + (first == requests_.end() ? 0 : first->bytes);
  return std::max<int64_t>(0, static_cast<int64_t>(wanted) - room());
}

void MemoryBudget::Grant(bool overdue) { Grant(std::unique_lock(mutex_), overdue); }

size_t MemoryBudget::waiting() const {
  const std::lock_guard lock(mutex_);
  return requests_.size();
}

bool MemoryBudget::MayStart(Lane lane, uint64_t bytes, bool overdue) const {
  if (bytes <= negligible() || std::cmp_less_equal(bytes, room())) return true;
  const LaneUse& use = lanes_[static_cast<size_t>(lane)];
  if (bytes <= small_job()) return use.small_bytes + bytes <= 2 * small_job();
  return overdue && use.large_jobs == 0;
}

void MemoryBudget::Set(Reservation& reservation, uint64_t bytes) {
  LaneUse& use = lanes_[static_cast<size_t>(reservation.lane)];
  const uint64_t before = std::exchange(reservation.bytes, bytes);
  const auto small = [this](uint64_t amount) { return amount <= small_job() ? amount : 0; };
  use.small_bytes += small(bytes) - small(before);
  use.large_jobs += static_cast<int>(bytes > small_job()) - static_cast<int>(before > small_job());
  reserved_ += bytes - before;
}

void MemoryBudget::Withdraw(Reservation& reservation) {
  requests_.remove_if([&](const Request& request) { return request.reservation == &reservation; });
  Set(reservation, 0);
}

void MemoryBudget::Grant(std::unique_lock<std::mutex> lock, bool overdue) {
  std::list<Request> granted;
  for (auto next = requests_.begin(); next != requests_.end();) {
    const auto request = next++;
    if (!MayStart(request->reservation->lane, request->bytes, overdue)) continue;
    Set(*request->reservation, request->bytes);
    granted.splice(granted.end(), requests_, request);
  }
  lock.unlock();
  for (const Request& request : granted) request.granted();
}

}  // namespace citygen::server
