// Fills what a paving's strips leave open.

#pragma once

#include <cstdint>
#include <span>

#include "core/streets/paving.h"

namespace citygen {

// Adds plates to the paving wherever `edges`, which join up into loops, wind round anticlockwise.
// Those of the points `inner` that lie inside a plate lend it their heights.
void AddPlates(std::span<const DirectedEdge> edges, std::span<const uint32_t> inner,
               PavedArea& paving);

}  // namespace citygen
