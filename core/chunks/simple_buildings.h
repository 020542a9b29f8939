// Buildings below full detail. Both kinds reach far enough down to meet a SimpleFloor.

#pragma once

#include <span>

#include "core/buildings/building.h"
#include "core/parcels/block.h"

namespace citygen {

// Each of its masses as a prism, in its own materials. A user's model becomes its box.
void AddExtrusion(const Building& building, MeshBuilder& mesh);

// One mass for all the block's buildings: a band along its streets that has their mean height and
// setback, and covers about as much ground. It takes the materials of `typical`. Towers rise from
// it.
void AddBlockMass(const Block& block, std::span<const Building> buildings, const Building& typical,
                  MeshBuilder& mesh);

}  // namespace citygen
