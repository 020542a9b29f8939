#include "core/geometry/key.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "core/geometry/portable_math.h"

namespace citygen {

Key Key::WithBytes(std::string_view bytes) const {
  return With(XXH3_64bits(bytes.data(), bytes.size()));
}

double Key::Normal() const {
  return std::sqrt(-2 * Log(1 - Uniform())) * Direction(With("angle").Uniform(0, 2 * kPi)).x;
}

}  // namespace citygen
