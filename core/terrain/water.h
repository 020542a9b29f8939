// Puts water on land.

#pragma once

#include <memory>
#include <optional>

#include "core/terrain/grid.h"
#include "core/terrain/terrain.h"

namespace citygen {

// Water wherever the land is below `level`.
std::shared_ptr<const Terrain> WithSea(std::shared_ptr<const Terrain> land, double level);

// Water exactly where `shore_distances` is negative. A bed is dug under it, high ground beside it
// is cut to a bank, and low ground raised to a dike. Without a `level`, each body of water lies at
// about the height of the lowest land on its shore.
std::shared_ptr<const Terrain> WithLakes(std::shared_ptr<const Terrain> land, Field shore_distances,
                                         const std::optional<double>& level);

}  // namespace citygen
