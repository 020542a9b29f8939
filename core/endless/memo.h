#pragma once

#include <cstdint>
#include <mutex>
#include <utility>

#include "absl/container/flat_hash_map.h"

namespace citygen {

// Remembers the latest results of a pure function, for any thread: at least `capacity` of them, and
// at most twice as many.
template <typename Value>
class Memo {
 public:
  explicit Memo(size_t capacity) : capacity_(capacity) {}

  // `make` runs unlocked, so it may use the memo, and may run twice for one key.
  template <typename Make>
  Value Get(uint64_t key, Make make) const {
    {
      const std::lock_guard lock(mutex_);
      if (const auto found = young_.find(key); found != young_.end()) return found->second;
      if (auto old = old_.extract(key)) return Keep(key, std::move(old.mapped()));
    }
    return Put(key, make());
  }

  // Returns what is remembered, which is another thread's if that came first.
  Value Put(uint64_t key, Value value) const {
    const std::lock_guard lock(mutex_);
    return Keep(key, std::move(value));
  }

 private:
  Value Keep(uint64_t key, Value value) const {
    if (young_.size() >= capacity_) old_ = std::exchange(young_, {});
    return young_.try_emplace(key, std::move(value)).first->second;
  }

  size_t capacity_;
  mutable std::mutex mutex_;
  mutable absl::flat_hash_map<uint64_t, Value> young_;
  mutable absl::flat_hash_map<uint64_t, Value> old_;
};

}  // namespace citygen
