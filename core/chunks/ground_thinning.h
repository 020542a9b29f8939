// Levels of detail for a tile of open ground.

#pragma once

#include "core/chunks/lod.h"
#include "core/mesh/surface_mesh.h"

namespace citygen {

bool IsThinned(const SurfaceMesh& surface, Lod lod);

// The same area with fewer inner points. Every point of its edge stays, so it meets its neighbours
// whatever their levels.
SurfaceMesh Thinned(const SurfaceMesh& surface, Lod lod);

}  // namespace citygen
