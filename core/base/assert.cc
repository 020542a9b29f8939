#include "core/base/assert.h"

#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace citygen::internal {
namespace {

bool AskedFor() {
  const char* value = std::getenv("CITYGEN_ASSERT");
  return value != nullptr && std::string_view(value) == "1";
}

}  // namespace

bool assertions_on = AskedFor();

void AssertionFailed(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: assertion failed: %s\n", file, line, condition);
  std::abort();
}

}  // namespace citygen::internal
