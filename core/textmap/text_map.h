// A city drawn as text, a character to a square.

#pragma once

#include <cstdint>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/geometry/key.h"
#include "core/packing/square_grid.h"

namespace citygen {

enum class MapSquare : uint8_t { kEmpty, kRoad, kWater, kPark, kBlocked };

inline constexpr int kMaxMapSide = 2000;  // Squares.

// The last line is row 0. The encoding, the line ends, spaces at the ends of lines and blank lines
// before and after the map make no difference. An error gives the line and column, from 1.
absl::StatusOr<SquareGrid<MapSquare>> ParseTextMap(std::string_view bytes);

struct TextMap {
  TextMap(SquareGrid<MapSquare> all, double side);

  // The plan's place for one that is given in squares. The middle of the map is at the origin.
  Vec2 InPlan(Vec2 p) const { return corner + p * square_size; }

  // The squares of an occupancy grid that lie along one of the map's.
  int Subdivisions(double resolution) const;

  SquareGrid<MapSquare> squares;
  double square_size;  // Metres.
  Vec2 corner;         // South-west.
  size_t empty_squares;
  Key key;
};

}  // namespace citygen
