#include "core/parcels/piece.h"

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

Piece Between(const Piece& piece, const End& from, const End& to, bool loose) {
  Piece part;
  part.push_back(from.at_corner ? piece[from.edge]
                                : PieceCorner{from.at, piece[from.edge].onward, loose});
  const size_t stop = to.at_corner ? to.edge : Next(to.edge, piece.size());
  for (size_t i = Next(from.edge, piece.size()); i != stop; i = Next(i, piece.size())) {
    part.push_back(piece[i]);
  }
  part.push_back({to.at, Frontage::kNone, to.at_corner ? piece[to.edge].loose : loose});
  return part;
}

}  // namespace

double AreaOf(const Piece& piece) {
  double twice = 0;
  for (size_t i = 2; i < piece.size(); ++i) {
    twice += Cross(piece[i - 1].at - piece[0].at, piece[i].at - piece[0].at);
  }
  return twice / 2;
}

std::optional<std::pair<Piece, Piece>> Split(const Piece& piece, Vec2 inside, Vec2 direction,
                                             bool loose) {
  End behind;
  End ahead;
  for (size_t i = 0; i < piece.size(); ++i) {
    const Vec2 a = piece[i].at;
    const Vec2 b = piece[Next(i, piece.size())].at;
    const double side_a = Cross(direction, a - inside);
    const double side_b = Cross(direction, b - inside);
    const bool at_corner = std::abs(side_a) < kThroughCorner;
    if (!at_corner && (side_a * side_b > 0 || std::abs(side_b) < kThroughCorner)) continue;
    const Vec2 at = at_corner ? a : Lerp(a, b, side_a / (side_a - side_b));
    const double along = Dot(at - inside, direction);
    End& end = along > 0 ? ahead : behind;
    if (std::abs(along) < end.distance) end = {std::abs(along), i, at_corner, at};
  }
  if (behind.distance == kInfinity || ahead.distance == kInfinity) return std::nullopt;
  std::pair parts = {Between(piece, ahead, behind, loose), Between(piece, behind, ahead, loose)};
  if (AreaOf(parts.first) < kSliver || AreaOf(parts.second) < kSliver) return std::nullopt;
  return parts;
}

}  // namespace citygen
