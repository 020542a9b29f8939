// Runs tasks that may block, starting threads as they are needed.
//
// The server uses std::mutex throughout: ThreadSanitizer cannot see into the Abseil that Debian
// ships, and would report every access that its mutexes guard.

#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <list>
#include <mutex>
#include <thread>

namespace citygen::server {

class Executor {
 public:
  // A task waits only while `max_threads` others are running.
  explicit Executor(size_t max_threads) : max_threads_(max_threads) {}
  ~Executor() { Join(); }

  void Post(std::function<void()> task);

  // Tasks that have not started.
  size_t queued() const;

  // Returns once no task is left, including those that tasks post.
  void Join();

 private:
  using Threads = std::list<std::thread>;

  void Work(Threads::iterator self);

  const size_t max_threads_;
  mutable std::mutex mutex_;
  std::condition_variable posted_;
  std::condition_variable retired_;
  std::deque<std::function<void()>> tasks_;
  Threads threads_;
  Threads finished_;
  size_t idle_ = 0;
  bool joining_ = false;
};

}  // namespace citygen::server
