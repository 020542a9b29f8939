#pragma once

#include "core/buildings/building.h"

namespace citygen {

// Closes the top of one of the building's masses, gables included.
void AddRoof(const Building& building, const Mass& mass, MeshBuilder& mesh);

}  // namespace citygen
