// Reads the plan of a text map out of its squares.

#pragma once

#include "core/records/plan.h"
#include "core/textmap/pack_map.h"

namespace citygen {
namespace v1 {
class CellParams;
}

// The map is cell 0. Each connected area of empty squares is a lot, and those that an arch stands
// on are one. Each row of road squares is a primary street, so a wide road is several side by side.
// It has all of `placed`, and of the rest only what meets `part`.
Plan MapPlan(const TextMap& map, const v1::CellParams& params, std::span<const Placed> placed,
             const Box& part);

}  // namespace citygen
