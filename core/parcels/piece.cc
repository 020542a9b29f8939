#include "core/parcels/piece.h"

#include <utility>

namespace citygen {
namespace {

constexpr double kThroughCorner = 0.12;  // Metres within which a chord ends at a corner instead.
constexpr double kSliver = 1;            // Square metres.

struct End {
  double distance = kInfinity;
  size_t edge = 0;
  bool at_corner = false;  // That at the start of the edge.
  Vec2 at;
};

// Returns whether it is more than a sliver.
bool Between(std::span<const PieceCorner> piece, const End& from, const End& to, bool loose,
             Half& half) {
  const size_t n = piece.size();
  const size_t first = Next(from.edge, n);
  const size_t stop = to.at_corner ? to.edge : Next(to.edge, n);
  constexpr size_t kUsualCorners = 16;
  half.piece.reserve(kUsualCorners);
  half.piece.resize(stop - first + (stop < first ? n : 0) + 2);
  PieceCorner* corner = half.piece.data();
  *corner = {from.at, piece[from.edge].onward, from.at_corner ? piece[from.edge].loose : loose};
  double twice_area = 0;
  Vec2 last;
  const auto add = [&](const PieceCorner& next) {
    *++corner = next;
    twice_area += Cross(last, next.at - from.at);
    last = next.at - from.at;
  };
  for (size_t i = first; i != stop; i = Next(i, n)) add(piece[i]);
  add({to.at, Frontage::kNone, to.at_corner ? piece[to.edge].loose : loose});
  half.area = twice_area / 2;
  return half.area >= kSliver;
}

}  // namespace

bool Split(const Piece& piece, Vec2 inside, Vec2 direction, bool loose, Half& left, Half& right) {
  End behind;
  End ahead;
  const size_t n = piece.size();
  double side_b = Cross(direction, piece[0].at - inside);
  for (size_t i = 0; i < n; ++i) {
    const Vec2 a = piece[i].at;
    const Vec2 b = piece[Next(i, n)].at;
    const double side_a = std::exchange(side_b, Cross(direction, b - inside));
    const bool at_corner = std::abs(side_a) < kThroughCorner;
    if (!at_corner && (side_a * side_b > 0 || std::abs(side_b) < kThroughCorner)) continue;
    const Vec2 at = at_corner ? a : Lerp(a, b, side_a / (side_a - side_b));
    const double along = Dot(at - inside, direction);
    End& end = along > 0 ? ahead : behind;
    if (std::abs(along) < end.distance) end = {std::abs(along), i, at_corner, at};
  }
  return behind.distance < kInfinity && ahead.distance < kInfinity &&
         Between(piece, ahead, behind, loose, left) && Between(piece, behind, ahead, loose, right);
}

}  // namespace citygen
