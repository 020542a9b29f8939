#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <utility>

#include "server/base/executor.h"

namespace citygen::server {

// Runs tasks one at a time and in order, so that they take one thread of the executor however many
// there are. Safe to call from any thread.
class Strand : public std::enable_shared_from_this<Strand> {
 public:
  explicit Strand(Executor& executor) : executor_(executor) {}

  void Post(std::function<void()> task) {
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
    if (std::exchange(running_, true)) return;
    executor_.Post([self = shared_from_this()] { self->Run(); });
  }

 private:
  void Run() {
    std::unique_lock lock(mutex_);
    for (; !tasks_.empty(); lock.lock()) {
      const std::function<void()> task = std::move(tasks_.front());
      tasks_.pop_front();
      lock.unlock();
      task();
    }
    running_ = false;
  }

  Executor& executor_;
  std::mutex mutex_;
  std::deque<std::function<void()>> tasks_;
  bool running_ = false;
};

}  // namespace citygen::server
