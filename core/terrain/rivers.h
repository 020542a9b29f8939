#pragma once

#include <cstdint>
#include <memory>

#include "core/terrain/terrain.h"

namespace citygen {
namespace v1 {
class Rivers;
}

// The land with endless winding valleys cut into it, whose beds lie below `level`.
std::shared_ptr<const Terrain> WithValleys(std::shared_ptr<const Terrain> land,
                                           const v1::Rivers& spec, double level, uint64_t seed);

}  // namespace citygen
