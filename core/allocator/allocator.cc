// Makes mimalloc the program's allocator, and has it keep freed pages for a while. By default it
// returns them after 25 ms, and a build then spends as long on page faults as on geometry.

#include <mimalloc.h>

namespace citygen {
namespace {

[[gnu::constructor]] void KeepFreedPages() {
  constexpr long kMilliseconds = 5000;
  mi_option_set(mi_option_decommit_delay, kMilliseconds);
  mi_option_set(mi_option_segment_decommit_delay, kMilliseconds);
}

}  // namespace
}  // namespace citygen
