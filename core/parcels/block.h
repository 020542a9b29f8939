// A block: a raised footpath, and the ground inside it. It depends on its own outline alone.

#pragma once

#include <vector>

#include "core/mesh/surface_mesh.h"
#include "core/parcels/ground.h"
#include "core/streets/kerbs.h"

namespace citygen {

// Land that may be divided into lots.
struct Parcel {
  Ring ring;
  std::vector<Frontage> frontage;  // For each edge.
};

struct Block {
  BlockOutline outline;
  double kerb_height = 0;
  PavedArea footpath;
  Ground ground;
  std::vector<Parcel> parcels;  // Simple rings, back from the shore.
  std::vector<Ring> wet;        // The water in and near the block.

  // To the kerb and the shore.
  std::vector<Polygon> DryLand() const;
};

// `near_water` is that of its land, and only saves time.
Block MakeBlock(const BlockOutline& outline, const Terrain& terrain, const v1::BlockParams& params,
                bool near_water);

// Shaded. `paved` makes the ground a yard rather than grass.
std::vector<SurfaceMesh> BlockSurfaces(const Block& block, const Terrain& terrain, bool paved);

}  // namespace citygen
