// The memory that the process really has, whatever it believes that it uses.

#pragma once

#include <cstdint>

namespace citygen::server {

uint64_t ResidentBytes();

// Has the allocator give the system what it keeps for reuse, but for what other living threads
// hold. Using that memory again then costs page faults.
void ReturnFreedMemory();

}  // namespace citygen::server
