// The styles: how a footprint and a height become masses, roofs and colours.

#pragma once

#include "core/buildings/building.h"

namespace citygen {

// Expects the building's base, floor, facade, street edges and the body's plan, and fills in the
// rest but for its ids and key. Buildings with the same `look` match; `lot` varies the details.
void ShapeBuilding(const v1::BuildingParams& params, double height, Key look, Key lot,
                   Building& building);

}  // namespace citygen
