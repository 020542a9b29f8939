// The secondary streets of a cell, with their courses and heights.
//
// They touch each other only at their ends, and each can be reached from a primary road.

#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/geometry/key.h"
#include "core/streets/cell_boundary.h"

namespace citygen {
namespace v1 {
class CellParams;
}

struct Streets {
  struct Side {
    uint32_t street;
    bool forward;
  };
  // An end of a street that lies on the centre line of a primary road.
  struct Join {
    RoadId road;
    Vec3 at;
  };

  std::vector<Roadway> streets;
  std::vector<std::vector<Side>> walks;  // Each side of each street is in one.
  std::vector<Join> joins;
  std::vector<Vec2> turning_circles;
  double turning_radius = 0;
};

// Of the parameters it reads those of the streets and blocks. Once `cancel` is set, it soon returns
// none.
Streets LayStreets(const CellBoundary& boundary, const Terrain& terrain,
                   const v1::CellParams& params, Key key, Vec2 anchor, Vec2 direction,
                   const std::atomic<bool>* cancel = nullptr);

}  // namespace citygen
