#include "core/endless/delaunay_grid.h"

#include <algorithm>

#include "core/document/ids.h"
#include "core/geometry/polygon.h"
#include "core/geometry/predicates.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

// The middle share of its square that a point lies in, which keeps junctions apart.
constexpr double kJitter = 0.7;
constexpr int kPlacesTried = 8;
constexpr double kShoreClearance = 35;  // Metres.

constexpr int kWindowSide = 2 * kEdgeSpan + 1;
constexpr int64_t kSquaresAcross = 1'000'000;
constexpr int64_t kCodesPerSquare = 100;

}  // namespace

uint64_t PairCode(GridSquare from, GridSquare to) {
  const int way =
      (to.column - from.column + kEdgeSpan) * kWindowSide + to.row - from.row + kEdgeSpan;
  const int64_t square =
      (from.column + kSquaresAcross / 2) * kSquaresAcross + from.row + kSquaresAcross / 2;
  return kFirstGeneratedId + square * kCodesPerSquare + way;
}

std::optional<std::pair<GridSquare, GridSquare>> DecodePair(uint64_t code) {
  if (code < kFirstGeneratedId || code >= 2 * kFirstGeneratedId) return std::nullopt;
  const auto square = static_cast<int64_t>(code - kFirstGeneratedId) / kCodesPerSquare;
  const auto way = static_cast<int>(code % kCodesPerSquare);
  const GridSquare from = {static_cast<int>(square / kSquaresAcross - kSquaresAcross / 2),
                           static_cast<int>(square % kSquaresAcross - kSquaresAcross / 2)};
  // The squares round it must have codes too.
  const bool inside = std::max(std::abs(from.column), std::abs(from.row)) < kSquaresAcross / 4;
  if (!inside || way >= kWindowSide * kWindowSide) return std::nullopt;
  return std::pair(from, GridSquare{from.column + way / kWindowSide - kEdgeSpan,
                                    from.row + way % kWindowSide - kEdgeSpan});
}

bool BreaksCircle(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  if (const int side = InCircle(a, b, c, d); side != 0) return side > 0;
  const Vec2 least = std::min({a, b, c, d});
  if (least == d) return true;
  return (least == a ? Orient(b, c, d) : least == b ? Orient(c, a, d) : Orient(a, b, d)) < 0;
}

GridSquare DelaunayGrid::SquareAt(Vec2 p) const {
  const auto index = [&](double coordinate) {
    return static_cast<int>(
        std::floor(std::clamp(coordinate, -2 * kMaxCoordinate, 2 * kMaxCoordinate) / spacing_));
  };
  return {index(p.x), index(p.y)};
}

Vec2 DelaunayGrid::Place(GridSquare square) const {
  const Key key = key_.With(square.column).With(square.row);
  const auto place = [&](int attempt) {
    const Vec2 shift = {key.With(2 * attempt).Uniform() - 0.5,
                        key.With(2 * attempt + 1).Uniform() - 0.5};
    return Snap((Vec2{square.column + 0.5, square.row + 0.5} + shift * kJitter) * spacing_);
  };
  std::optional<Vec2> on_shore;
  for (int attempt = 0; attempt < kPlacesTried; ++attempt) {
    const Vec2 p = place(attempt);
    if (IsWet(*terrain_, p)) continue;
    if (!IsNearWater(*terrain_, p, {kShoreClearance, 0})) return p;
    on_shore = p;
  }
  return on_shore.value_or(place(0));
}

GridVertex DelaunayGrid::PointOf(GridSquare square) const {
  return {square, places_.Get(SquareCode(square), [&] { return Place(square); })};
}

// The nearest point is a neighbour, and each edge leads to the next by its empty circle.
DelaunayGrid::Star DelaunayGrid::Wrap(GridSquare square) const {
  const Vec2 centre = PointOf(square).at;
  absl::InlinedVector<GridVertex, size_t{kWindowSide} * kWindowSide> near;
  for (int column = square.column - kEdgeSpan; column <= square.column + kEdgeSpan; ++column) {
    for (int row = square.row - kEdgeSpan; row <= square.row + kEdgeSpan; ++row) {
      if (GridSquare{column, row} != square) near.push_back(PointOf({column, row}));
    }
  }
  Star star = {std::ranges::min(near, {},
                                [&](const GridVertex& p) { return LengthSquared(p.at - centre); })};
  while (star.size() < near.size()) {
    const Vec2 last = star.back().at;
    const GridVertex* next = nullptr;
    for (const GridVertex& p : near) {
      if (Orient(centre, last, p.at) <= 0) continue;
      if (next == nullptr || BreaksCircle(centre, last, next->at, p.at)) next = &p;
    }
    if (next == nullptr || next->square == star.front().square) break;
    star.push_back(*next);
  }
  return star;
}

DelaunayGrid::Star DelaunayGrid::Neighbours(GridSquare square) const {
  return stars_.Get(SquareCode(square), [&] { return Wrap(square); });
}

std::optional<GridEdge> DelaunayGrid::FindEdge(uint64_t code) const {
  const auto ends = DecodePair(code);
  if (!ends) return std::nullopt;
  for (const GridVertex& p : Neighbours(ends->first)) {
    if (p.square == ends->second) return GridEdge{PointOf(ends->first), p};
  }
  return std::nullopt;
}

GridVertex DelaunayGrid::Apex(const GridEdge& edge) const {
  const Star star = Neighbours(edge.from.square);
  const size_t i = std::ranges::find(star, edge.to.square, &GridVertex::square) - star.begin();
  return star[Next(i, star.size())];
}

GridTriangle DelaunayGrid::LeftOf(const GridEdge& edge) const {
  std::array corners = {edge.from, edge.to, Apex(edge)};
  std::rotate(corners.begin(), std::ranges::min_element(corners, {}, &GridVertex::square),
              corners.end());
  return {corners};
}

}  // namespace citygen
