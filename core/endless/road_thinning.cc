#include "core/endless/road_thinning.h"

#include <algorithm>

namespace citygen {
namespace {

constexpr int kPairingRounds = 2;
// The sine of the least turn at a corner, so that a junction keeps at least three roads.
constexpr double kLeastTurn = 0.1;

// Of the face that the triangles make: the sine of its straightest corner where two of them meet,
// or 0 if it is not convex or is too large.
double Merit(std::initializer_list<GridTriangle> triangles) {
  absl::InlinedVector<GridEdge, 9> edges;
  Box squares;
  for (const GridTriangle& triangle : triangles) {
    for (int i = 0; i < 3; ++i) {
      edges.push_back(triangle.edge(i));
      squares.Add(Vec2{1.0 * edges.back().from.square.column, 1.0 * edges.back().from.square.row});
    }
  }
  if (std::max(squares.size().x, squares.size().y) > kEdgeSpan) return 0;
  const auto is_side = [&](const GridEdge& edge) {
    return std::ranges::none_of(edges, [&](const GridEdge& other) {
      return other.from.square == edge.to.square && other.to.square == edge.from.square;
    });
  };
  double merit = 1;
  for (size_t i = 0; i < edges.size(); ++i) {
    for (size_t j = 0; j < edges.size(); ++j) {
      const GridEdge& in = edges[i];
      const GridEdge& out = edges[j];
      if (i / 3 == j / 3 || in.to.square != out.from.square || !is_side(in) || !is_side(out))
        continue;
      merit = std::min(merit, Cross(Unit(in.to.at - in.from.at), Unit(out.to.at - out.from.at)));
    }
  }
  return merit < kLeastTurn ? 0 : merit;
}

}  // namespace

GridTriangle Thinning::Across(const GridTriangle& triangle, int edge) const {
  return grid_.LeftOf(triangle.edge(edge).reversed());
}

Thinning::Offer Thinning::ToTriangle(const GridTriangle& triangle, int round) const {
  Offer best;
  for (int edge = 0; edge < 3; ++edge) {
    const GridTriangle other = Across(triangle, edge);
    const double merit = Merit({triangle, other});
    if (merit > best.merit && !Partner(other, round - 1)) best = {edge, merit};
  }
  return best;
}

std::optional<GridTriangle> Thinning::Partner(const GridTriangle& triangle, int rounds) const {
  if (rounds == 0) return std::nullopt;
  if (auto earlier = Partner(triangle, rounds - 1)) return earlier;
  const int edge = partners_.Get(triangle.code() * kPairingRounds + rounds, [&] {
    const int ours = ToTriangle(triangle, rounds).edge;
    if (ours < 0) return -1;
    const GridTriangle other = Across(triangle, ours);
    const int theirs = ToTriangle(other, rounds).edge;
    return theirs >= 0 && other.edge(theirs).code() == triangle.edge(ours).reversed().code() ? ours
                                                                                             : -1;
  });
  return edge < 0 ? std::nullopt : std::optional(Across(triangle, edge));
}

Thinning::Offer Thinning::ToPair(const GridTriangle& triangle) const {
  Offer best;
  for (int edge = 0; edge < 3; ++edge) {
    const GridTriangle other = Across(triangle, edge);
    const auto partner = Partner(other, kPairingRounds);
    const double merit = partner ? Merit({triangle, other, *partner}) : 0;
    if (merit > best.merit) best = {edge, merit};
  }
  return best;
}

std::optional<GridTriangle> Thinning::Guest(const GridTriangle& a, const GridTriangle& b) const {
  std::optional<GridTriangle> guest;
  std::pair<double, uint64_t> best;
  for (const GridTriangle& host : {a, b}) {
    for (int edge = 0; edge < 3; ++edge) {
      const GridTriangle other = Across(host, edge);
      if (Partner(other, kPairingRounds)) continue;
      const Offer offer = ToPair(other);
      if (offer.edge < 0 || Across(other, offer.edge).code() != host.code()) continue;
      if (std::pair(offer.merit, other.code()) < best) continue;
      best = {offer.merit, other.code()};
      guest = other;
    }
  }
  return guest;
}

Thinning::Triangles Thinning::FaceOf(const GridTriangle& triangle) const {
  if (const auto partner = Partner(triangle, kPairingRounds)) {
    Triangles face = {triangle, *partner};
    if (const auto guest = Guest(triangle, *partner)) face.push_back(*guest);
    return face;
  }
  if (const Offer offer = ToPair(triangle); offer.edge >= 0) {
    Triangles face = FaceOf(Across(triangle, offer.edge));
    if (face.back().code() == triangle.code()) return face;
  }
  return {triangle};
}

}  // namespace citygen
