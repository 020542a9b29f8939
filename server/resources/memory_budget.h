// Counts what cities hold and what running jobs have reserved against one budget, and keeps a job
// from starting until there is room for it.
//
// Two kinds of job start without room, so that a full budget never stops the server: small ones, up
// to an eighth of the budget in each lane; and, once all that can be freed has been, one large job
// in each lane. Safe to use from any thread.

#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <functional>
#include <list>
#include <mutex>

#include "server/resources/lane.h"

namespace citygen::server {

class MemoryBudget {
 public:
  // Bytes that stay in memory between jobs.
  class Holding {
   public:
    explicit Holding(MemoryBudget& budget) : budget_(budget) {}
    Holding(const Holding&) = delete;
    ~Holding() { Set(0); }

    void Set(uint64_t bytes) { budget_.held_ += bytes - bytes_.exchange(bytes); }
    uint64_t bytes() const { return bytes_; }

   private:
    MemoryBudget& budget_;
    std::atomic<uint64_t> bytes_ = 0;
  };

  // One job's. Only the budget changes it.
  struct Reservation {
    const Lane lane;
    uint64_t bytes = 0;
  };

  explicit MemoryBudget(uint64_t bytes) : total_(bytes) {}

  // Raises the reservation to at least `bytes`. If there is no room, the result is false, what it
  // had is given up, and `granted` is called once it has all of them.
  bool Reserve(Reservation& reservation, uint64_t bytes, std::function<void()> granted);

  // Also ends any wait.
  void Release(Reservation& reservation);

  // Bytes to free, so that the next who waits has room and an eighth of the budget is spare.
  uint64_t Shortfall() const;

  // Starts those that now have room. `overdue` says that all that can be freed has been.
  void Grant(bool overdue);

  // Negative when overdrawn.
  int64_t room() const { return static_cast<int64_t>(total_ - held_ - reserved_); }
  uint64_t held() const { return held_; }
  uint64_t reserved() const { return reserved_; }
  size_t waiting() const;

  // What nobody waits for or has to give up, and the most that a small job reserves.
  uint64_t negligible() const { return total_ / 256; }
  uint64_t small_job() const { return total_ / 16; }

 private:
  struct Request {
    Reservation* reservation;
    uint64_t bytes;
    std::function<void()> granted;
  };
  struct LaneUse {
    uint64_t small_bytes = 0;
    int large_jobs = 0;
  };

  // These three need the lock.
  bool MayStart(Lane lane, uint64_t bytes, bool overdue) const;
  void Set(Reservation& reservation, uint64_t bytes);
  void Withdraw(Reservation& reservation);

  void Grant(std::unique_lock<std::mutex> lock, bool overdue);

  const uint64_t total_;
  std::atomic<uint64_t> held_ = 0;
  std::atomic<uint64_t> reserved_ = 0;

  mutable std::mutex mutex_;
  std::array<LaneUse, kLaneCount> lanes_;
  std::list<Request> requests_;
};

}  // namespace citygen::server
