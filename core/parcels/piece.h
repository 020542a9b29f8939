// A simple ring of land that is cut in two along chords.

#pragma once

#include <vector>

#include "core/streets/kerbs.h"

namespace citygen {

struct PieceCorner {
  Vec2 at;
  Frontage onward;
  bool loose;  // Whether it moves with a primary road.
};

using Piece = std::vector<PieceCorner>;

struct Half {
  Piece piece;
  double area = 0;
};

// Cuts along the chord through `inside` in the unit `direction`, into halves whose memory it
// reuses. False if `inside` is not, or if either would be a sliver.
bool Split(const Piece& piece, Vec2 inside, Vec2 direction, bool loose, Half& left, Half& right);

}  // namespace citygen
