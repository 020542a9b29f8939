#include "server/base/resident_memory.h"

#include <unistd.h>

#include <fstream>

// Null in a program with another allocator.
extern "C" __attribute__((weak)) void mi_collect(bool force);

namespace citygen::server {

uint64_t ResidentBytes() {
  uint64_t mapped = 0;
  uint64_t resident = 0;
  std::ifstream("/proc/self/statm") >> mapped >> resident;
  return resident * sysconf(_SC_PAGESIZE);
}

void ReturnFreedMemory() {
  if (mi_collect != nullptr) mi_collect(/*force=*/true);
}

}  // namespace citygen::server
