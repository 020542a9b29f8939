#include "server/base/executor.h"

#include <chrono>

namespace citygen::server {
namespace {

constexpr std::chrono::seconds kIdleLife(20);

}  // namespace

void Executor::Post(std::function<void()> task) {
  Threads finished;
  {
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
    finished.swap(finished_);
    if (tasks_.size() > idle_ && threads_.size() < max_threads_) {
      const auto self = threads_.emplace(threads_.end());
      *self = std::thread([this, self] { Work(self); });
    }
    posted_.notify_one();
  }
  for (std::thread& thread : finished) thread.join();
}

size_t Executor::queued() const {
  const std::lock_guard lock(mutex_);
  return tasks_.size();
}

void Executor::Join() {
  std::unique_lock lock(mutex_);
  joining_ = true;
  posted_.notify_all();
  retired_.wait(lock, [this] { return threads_.empty(); });
  joining_ = false;
  Threads finished;
  finished.swap(finished_);
  lock.unlock();
  for (std::thread& thread : finished) thread.join();
}

void Executor::Work(Threads::iterator self) {
  std::unique_lock lock(mutex_);
  while (true) {
    ++idle_;
    posted_.wait_for(lock, kIdleLife, [this] { return !tasks_.empty() || joining_; });
    --idle_;
    if (tasks_.empty()) break;
    std::function<void()> task = std::move(tasks_.front());
    tasks_.pop_front();
    lock.unlock();
    task();
    task = nullptr;  // What it holds may take locks as it goes.
    lock.lock();
  }
  finished_.splice(finished_.end(), threads_, self);
  retired_.notify_all();
}

}  // namespace citygen::server
