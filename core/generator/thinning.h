// Levels of detail for a tile of open ground.

#pragma once

#include "core/generator/lod.h"
#include "core/mesh/sheet.h"

namespace citygen {

bool IsThinned(const Sheet& sheet, Lod lod);

// The same area with fewer inner points. Every point of its edge stays, so it meets its neighbours
// whatever their levels.
Sheet Thinned(const Sheet& sheet, Lod lod);

}  // namespace citygen
