#include "core/generator/thread_pool.h"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_scheduler_observer.h>

#include <utility>

#include "core/base/hand_over.h"

namespace citygen {

namespace {

class WorkerObserver final : public tbb::task_scheduler_observer {
 public:
  WorkerObserver(tbb::task_arena& arena, std::function<void(bool)> observer)
      : task_scheduler_observer(arena), observer_(std::move(observer)) {
    HandOver(this);
    observe(true);
  }
  // It waits for the calls under way.
  ~WorkerObserver() override {
    observe(false);
    TakeOver(this);
  }

  void on_scheduler_entry(bool is_worker) override { Tell(is_worker, true); }
  void on_scheduler_exit(bool is_worker) override { Tell(is_worker, false); }

 private:
  void Tell(bool is_worker, bool joining) {
    if (!is_worker) return;
    TakeOver(this);
    observer_(joining);
    HandOver(this);
  }

  const std::function<void(bool)> observer_;
};

}  // namespace

struct ThreadPool::Arena {
  // By itself TBB starts no more threads than there are cores.
  std::unique_ptr<tbb::global_control> more_than_cores;
  tbb::task_arena arena;
  std::unique_ptr<WorkerObserver> observer;
};

ThreadPool::ThreadPool(int threads)
    : arena_(
          new Arena{nullptr, tbb::task_arena(threads > 0 ? threads : tbb::task_arena::automatic)}) {
  if (threads > tbb::info::default_concurrency()) {
    arena_->more_than_cores = std::make_unique<tbb::global_control>(
        tbb::global_control::max_allowed_parallelism, threads);
  }
}

ThreadPool::ThreadPool(int threads, std::function<void(bool)> observer) : ThreadPool(threads) {
  arena_->observer = std::make_unique<WorkerObserver>(arena_->arena, std::move(observer));
}

ThreadPool::~ThreadPool() = default;

int ThreadPool::threads() const { return arena_->arena.max_concurrency(); }

void ThreadPool::ForEach(size_t count, const std::function<void(size_t)>& body) const {
  if (count < 2 || threads() == 1) {
    for (size_t i = 0; i < count; ++i) body(i);
    return;
  }
  char begun = 0;
  char ended = 0;
  HandOver(&begun);
  arena_->arena.execute([&] {
    tbb::parallel_for(size_t{0}, count, [&](size_t i) {
      TakeOver(&begun);
      body(i);
      HandOver(&ended);
    });
  });
  TakeOver(&ended);
}

}  // namespace citygen
