// A simple ring of land that is cut in two along chords.

#pragma once

#include <optional>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "core/streets/kerbs.h"

namespace citygen {

struct PieceCorner {
  Vec2 at;
  Frontage onward;
  bool loose;  // Whether it moves with a primary road.
};

using Piece = absl::InlinedVector<PieceCorner, 8>;

double AreaOf(const Piece& piece);

// Cuts along the chord through `inside` in the unit `direction`. Returns what lies to its left,
// then to its right; nothing if `inside` is not, or if either would be a sliver.
std::optional<std::pair<Piece, Piece>> Split(const Piece& piece, Vec2 inside, Vec2 direction,
                                             bool loose);

}  // namespace citygen
