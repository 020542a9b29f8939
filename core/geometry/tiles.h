// The one grid of squares by which chunks are named and the land outside is made.

#pragma once

#include <cmath>
#include <compare>
#include <cstdint>

#include "core/geometry/vec.h"

namespace citygen {

inline constexpr double kTileSize = 256;  // Metres.

struct Tile {
  // A tile has its west and south edges, and not the others.
  static Tile At(Vec2 p) {
    return {static_cast<int32_t>(std::floor(p.x / kTileSize)),
            static_cast<int32_t>(std::floor(p.y / kTileSize))};
  }

  Box bounds() const {
    return {Vec2{x + 0.0, y + 0.0} * kTileSize, Vec2{x + 1.0, y + 1.0} * kTileSize};
  }

  friend auto operator<=>(const Tile&, const Tile&) = default;

  int32_t x = 0;
  int32_t y = 0;
};

}  // namespace citygen
