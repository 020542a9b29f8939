// Which tiles have land outside the cells: those that are near a road and within the horizon.

#pragma once

#include <span>
#include <vector>

#include "core/geometry/tiles.h"
#include "core/network/plotted.h"

namespace citygen {

// Whole tiles, so that it seldom changes with an edit. It is round the origin if there is no road.
Box HorizonOf(const Face& outside);

// Each has the walks round some islands of roads that lie near each other, and no others are near.
std::vector<Face> GroupIslands(const Face& outside);

// Those that anything which runs beside the face's roads can reach, in order.
std::vector<Tile> TilesAlong(const Face& face);

// From south to north.
struct TileColumn {
  int32_t x;
  int32_t first;
  int32_t last;
};

// Those within `horizon` that are near any of `along`, in order. Some may be inside cells.
std::vector<TileColumn> TilesRound(std::span<const Tile> along, const Box& horizon);

// Square metres of the same for the whole outside.
double OuterArea(const Face& outside);

}  // namespace citygen
