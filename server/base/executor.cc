#include "server/base/executor.h"

#include <algorithm>
#include <chrono>
#include <utility>

namespace citygen::server {
namespace {

constexpr std::chrono::seconds kIdleLife(5);

thread_local bool retiring = false;

}  // namespace

void Executor::Post(std::function<void()> task) {
  Threads finished;
  {
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
    finished.swap(finished_);
    Employ();
  }
  for (std::thread& thread : finished) thread.join();
}

void Executor::RetireThisThread() { retiring = true; }

void Executor::RetireIdleThreads() {
  std::unique_lock lock(mutex_);
  for (std::condition_variable* thread : std::exchange(idle_, {})) {
    dismissed_.push_back(thread);
    thread->notify_one();
  }
  retired_.wait(lock, [this] { return dismissed_.empty(); });
  Threads finished;
  finished.swap(finished_);
  lock.unlock();
  for (std::thread& thread : finished) thread.join();
}

size_t Executor::queued() const {
  const std::lock_guard lock(mutex_);
  return tasks_.size();
}

bool Executor::exhausted() const {
  const std::lock_guard lock(mutex_);
  return !tasks_.empty() && threads_.size() == max_threads_;
}

void Executor::Join() {
  std::unique_lock lock(mutex_);
  joining_ = true;
  for (std::condition_variable* thread : idle_) thread->notify_one();
  retired_.wait(lock, [this] { return threads_.empty(); });
  joining_ = false;
  Threads finished;
  finished.swap(finished_);
  lock.unlock();
  for (std::thread& thread : finished) thread.join();
}

void Executor::Employ() {
  if (!idle_.empty()) {
    idle_.back()->notify_one();
    idle_.pop_back();
  } else if (threads_.size() < max_threads_) {
    const auto self = threads_.emplace(threads_.end());
    *self = std::thread([this, self] { Work(self); });
  }
}

void Executor::Work(Threads::iterator self) {
  std::condition_variable wake;
  std::unique_lock lock(mutex_);
  while (!retiring) {
    if (tasks_.empty()) {
      if (joining_) break;
      idle_.push_back(&wake);
      const bool timed_out = wake.wait_for(lock, kIdleLife) == std::cv_status::timeout;
      if ((std::erase(idle_, &wake) > 0 && timed_out) || std::erase(dismissed_, &wake) > 0) break;
      continue;
    }
    std::function<void()> task = std::move(tasks_.front());
    tasks_.pop_front();
    lock.unlock();
    task();
    task = nullptr;  // What it holds may take locks as it goes.
    lock.lock();
  }
  finished_.splice(finished_.end(), threads_, self);
  if (!tasks_.empty()) Employ();
  retired_.notify_all();
}

}  // namespace citygen::server
