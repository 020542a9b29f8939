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
#include <vector>

namespace citygen::server {

class Executor {
 public:
  // A task waits only while `max_threads` others are running.
  explicit Executor(size_t max_threads) : max_threads_(max_threads) {}
  ~Executor() { Join(); }

  void Post(std::function<void()> task);

  // For a task that has used much memory: its thread ends after it. The allocator keeps what a
  // thread has freed, and what others free of its making, for that thread alone while it lives.
  static void RetireThisThread();

  // Returns once those that were idle have ended.
  void RetireIdleThreads();

  // Tasks that have not started.
  size_t queued() const;

  // Whether a task is waiting because every thread that may be had is in use.
  bool exhausted() const;

  // Returns once no task is left, including those that tasks post.
  void Join();

 private:
  using Threads = std::list<std::thread>;

  void Employ();  // One more thread, if one may be had. Needs the lock.
  void Work(Threads::iterator self);

  const size_t max_threads_;
  mutable std::mutex mutex_;
  std::condition_variable retired_;
  std::deque<std::function<void()>> tasks_;
  Threads threads_;
  Threads finished_;
  // The thread that became idle last is woken first, so that as few as possible stay in use.
  std::vector<std::condition_variable*> idle_;
  std::vector<std::condition_variable*> dismissed_;
  bool joining_ = false;
};

}  // namespace citygen::server
