#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/generator/city_build.h"
#include "core/generator/district.h"

namespace citygen {

struct CityBuild::Parts {
  // What a window takes of the model, in order of id.
  struct Selection {
    std::vector<std::shared_ptr<const PlottedCell>> cells;
    std::vector<std::shared_ptr<const PlottedRoad>> roads;
  };

  std::optional<Selection> selection;  // Absent for a whole city.
  bool debug_layers = false;
  // The land outside, then one for each of the build's cells.
  std::vector<DistrictPtr> districts;
  // One for each of the build's roads; null if it has no chunks of its own.
  std::vector<std::shared_ptr<const ChunkSet>> roads;
};

}  // namespace citygen
