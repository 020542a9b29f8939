// The connected parts of a set of squares. Squares that share only a corner are not connected.

#pragma once

#include <cstdint>
#include <vector>

#include "core/geometry/polygon.h"
#include "core/packing/square_grid.h"

namespace citygen {

class Islands {
 public:
  static constexpr int32_t kNone = -1;

  // Of the squares that are not 0.
  explicit Islands(const SquareGrid<uint8_t>& inside);

  // Of each island, in the order of their first squares.
  const std::vector<Box>& bounds() const { return bounds_; }

  // An index into `bounds`, or kNone.
  int32_t IslandAt(int x, int y) const { return numbers_.ValueOr(x, y, kNone); }

  // A valid polygon for each island, with no corner on a straight line.
  std::vector<Polygon> Outlines() const;

 private:
  Ring Trace(int x, int y, SquareGrid<uint8_t>& traced) const;

  SquareGrid<int32_t> numbers_;
  std::vector<Box> bounds_;
};

}  // namespace citygen
