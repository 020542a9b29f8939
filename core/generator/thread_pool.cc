#include "core/generator/thread_pool.h"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include "core/base/hand_over.h"

namespace citygen {

struct ThreadPool::Arena {
  // By itself TBB starts no more threads than there are cores.
  std::unique_ptr<tbb::global_control> more_than_cores;
  tbb::task_arena arena;
};

ThreadPool::ThreadPool(int threads)
    : arena_(
          new Arena{nullptr, tbb::task_arena(threads > 0 ? threads : tbb::task_arena::automatic)}) {
  if (threads > tbb::info::default_concurrency()) {
    arena_->more_than_cores = std::make_unique<tbb::global_control>(
        tbb::global_control::max_allowed_parallelism, threads);
  }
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
