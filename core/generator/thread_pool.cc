#include "core/generator/thread_pool.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace citygen {

struct ThreadPool::Arena {
  tbb::task_arena arena;
};

ThreadPool::ThreadPool(int threads)
    : arena_(new Arena{tbb::task_arena(threads > 0 ? threads : tbb::task_arena::automatic)}) {}

ThreadPool::~ThreadPool() = default;

int ThreadPool::threads() const { return arena_->arena.max_concurrency(); }

void ThreadPool::ForEach(size_t count, const std::function<void(size_t)>& body) const {
  if (count < 2 || threads() == 1) {
    for (size_t i = 0; i < count; ++i) body(i);
    return;
  }
  arena_->arena.execute([&] { tbb::parallel_for(size_t{0}, count, body); });
}

}  // namespace citygen
