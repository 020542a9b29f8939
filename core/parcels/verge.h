// The outer halves of a group of roads, and the footpath beyond them. It is paved whole, and then
// shared out among the tiles that it passes.

#pragma once

#include <map>
#include <vector>

#include "core/geometry/tiled_rings.h"
#include "core/streets/kerbs.h"
#include "core/streets/road_mesh.h"

namespace citygen {

struct Verge {
  // What one tile has of the three areas.
  struct Share {
    PavedPart road;
    PavedPart corners;
    std::vector<Triangle> footpath;
  };

  CellBoundary boundary;
  PavedArea corners;  // Between the road's sharp corners and the kerb's round ones.
  PavedArea footpath;
  std::map<Tile, Share> shares;
  TiledRings kerbs;
  TiledRings footpath_rims;
  TiledRings centre_lines;
};

// The surroundings must have a horizon.
Verge MakeVerge(const Surroundings& surroundings, const Terrain& terrain,
                const v1::BlockParams& params);

// An estimate in bytes.
size_t MemoryUsed(const Verge& verge);

}  // namespace citygen
