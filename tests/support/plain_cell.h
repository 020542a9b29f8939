// One cell that is made without a city, for the tests of single stages.

#pragma once

#include <memory>
#include <string>
#include <vector>

#include "citygen/v1/params.pb.h"
#include "core/parcels/block.h"

namespace citygen {

// Hills of that height and wavelength, or flat land for a height of 0. `sea` floods it.
std::shared_ptr<const Terrain> LandOf(int seed, double height, double wavelength = 600,
                                      double sea = -kInfinity);

// Five uneven sides, about `size` metres across.
Ring RandomOutline(int seed, double size);

// Straight roads of 10 m run round `outline`.
struct PlainCell {
  // `json` has the cell's own parameters.
  PlainCell(const Ring& outline, std::shared_ptr<const Terrain> terrain, const std::string& json);
  PlainCell(const PlainCell&) = delete;

  std::vector<Block> Blocks() const;

  std::shared_ptr<const Terrain> terrain;
  v1::CellParams params;
  Face face;
  CellBoundary boundary;
  Streets streets;
  Kerbs kerbs;
};

// The JSON that names each preset, with a seed.
std::vector<std::string> EachPreset(int seed);

}  // namespace citygen
