// One tile of the land outside, beyond its footpaths.

#pragma once

#include <vector>

#include "core/parcels/ground.h"

namespace citygen {

struct OpenLand {
  Ground ground;
  std::vector<Polygon> water;  // Up to the centre lines of the roads.
};

// The rings are excerpts of those of the verges. The rest is as for a Ground.
OpenLand MakeOpenLand(Tile tile, const std::vector<Rim>& footpath_rims,
                      const std::vector<Rim>& centre_lines, const Terrain& terrain, double lift,
                      double least_spacing);

// Shaded so that the edges of tiles do not show.
std::vector<SurfaceMesh> OpenLandSurfaces(const OpenLand& land, const Terrain& terrain);

}  // namespace citygen
