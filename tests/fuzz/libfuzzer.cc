// libFuzzer's entry points. CITYGEN_FUZZ names the target, and its seeds are written to the folder
// that CITYGEN_FUZZ_CORPUS names.

#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "tests/fuzz/target.h"

namespace {

const citygen::fuzz::Target* chosen = nullptr;

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* name = std::getenv("CITYGEN_FUZZ");
  for (const citygen::fuzz::Target* target : citygen::fuzz::Targets()) {
    if (name != nullptr && target->name == name) chosen = target;
  }
  citygen::fuzz::Require(chosen != nullptr, "CITYGEN_FUZZ names a target");
  if (const char* corpus = std::getenv("CITYGEN_FUZZ_CORPUS")) {
    int number = 0;
    for (const std::string& seed : chosen->seeds()) {
      std::ofstream(std::string(corpus) + "/seed" + std::to_string(++number)) << seed;
    }
  }
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  chosen->read({reinterpret_cast<const char*>(data), size});
  return 0;
}
