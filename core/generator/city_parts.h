#pragma once

#include <memory>
#include <vector>

#include "core/generator/city_build.h"
#include "core/generator/district.h"

namespace citygen {

struct CityBuild::Parts {
  bool debug_layers = false;
  // The land outside, then one for each of the model's cells.
  std::vector<std::shared_ptr<const District>> districts;
  // One for each of the model's roads; null if it has no chunks of its own.
  std::vector<std::shared_ptr<const ChunkSet>> roads;
};

}  // namespace citygen
