// The one place that knows TBB.

#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace citygen {

// A limit on how many threads work at once. Pools share the process's worker threads, so one per
// city is cheap, and the thread that calls always works on its own job: no pool can starve another.
class ThreadPool {
 public:
  // `threads` counts the caller; 0 means one per core.
  explicit ThreadPool(int threads = 0);
  // `observer` is called on each worker thread as it joins the pool, with true, and as it leaves.
  ThreadPool(int threads, std::function<void(bool joining)> observer);
  ~ThreadPool();

  int threads() const;

  // Calls `body` once for each index below `count`, and returns when all are done. May be nested,
  // and called from several threads.
  void ForEach(size_t count, const std::function<void(size_t)>& body) const;

 private:
  struct Arena;
  std::unique_ptr<Arena> arena_;
};

}  // namespace citygen
