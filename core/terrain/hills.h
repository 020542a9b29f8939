#pragma once

#include <cstdint>
#include <memory>

#include "core/terrain/terrain.h"

namespace citygen {
namespace v1 {
class Hills;
}

// With the default filled in.
double HeightOf(const v1::Hills& spec);

// Endless land between about 0 and the spec's height. By default nine tenths of it slopes by less
// than 8%.
std::shared_ptr<const Terrain> MakeHills(const v1::Hills& spec, uint64_t seed);

// Level land at height 0.
std::shared_ptr<const Terrain> MakePlain();

}  // namespace citygen
