// Keeps what the pagers of any number of cities have generated, within a budget, and lets go of
// what was used longest ago. Safe to use from any thread.

#pragma once

#include <cstddef>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <span>
#include <unordered_map>

namespace citygen {

struct District;

class PageCache {
 public:
  struct Stats {
    size_t bytes = 0;  // An estimate, with encodings.
    size_t entries = 0;
    uint64_t hits = 0;
    uint64_t misses = 0;
    uint64_t evictions = 0;
  };

  // The entry used last is kept even if it alone is over the budget.
  explicit PageCache(size_t budget_bytes) : budget_(budget_bytes) {}

  Stats stats() const;

  // Lets go at once of all that is over the new budget.
  void SetBudget(size_t budget_bytes);

  // For pagers. `made` says how many of them had to be generated.
  void Use(std::span<const std::shared_ptr<const District>> districts, size_t made);
  void Drop(const District* district);

 private:
  struct Entry {
    std::shared_ptr<const District> district;
    size_t bytes = 0;
  };

  void Shrink(size_t least_entries, std::list<Entry>& evicted);
  void Remove(const District* district, std::list<Entry>& to);

  mutable std::mutex mutex_;
  size_t budget_;
  std::list<Entry> entries_;  // The latest first.
  std::unordered_map<const District*, std::list<Entry>::iterator> places_;
  size_t latest_ = 0;  // How many the last call used.
  Stats stats_;
};

}  // namespace citygen
