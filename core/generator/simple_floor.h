// The floor of a cell below full detail: unmarked roads, flush footpaths and coarse ground.
//
// It covers the cell exactly once, and keeps every point of the centre lines round it, so it meets
// a neighbour of any level edge to edge.

#pragma once

#include <vector>

#include "core/generator/district.h"

namespace citygen {

// All are shaded.
struct SimpleFloor {
  std::vector<Sheet> primary_roads;
  std::vector<Sheet> streets;
  std::vector<Sheet> blocks;
};

SimpleFloor MakeSimpleFloor(const District& district, const Terrain& terrain);

}  // namespace citygen
