// The Delaunay triangulation of one hashed point in each square of an endless grid, after Danihelka
// and Zara 2011. Every answer is exact, and depends only on the squares near it.

#pragma once

#include <array>
#include <compare>
#include <memory>
#include <optional>

#include "absl/container/inlined_vector.h"
#include "core/endless/memo.h"
#include "core/terrain/terrain.h"

namespace citygen {

// A circle of radius √2 squares holds a whole square, so no empty circle is as large, and no edge
// spans more than this many columns or rows.
inline constexpr int kEdgeSpan = 3;

// What is remembered of each kind of result is enough for this many squares.
inline constexpr size_t kSquaresRemembered = 4096;

struct GridSquare {
  int column = 0;
  int row = 0;

  friend auto operator<=>(const GridSquare&, const GridSquare&) = default;
};

struct GridVertex {
  GridSquare square;
  Vec2 at;  // On the lattice.
};

// A number for two squares within kEdgeSpan of each other, which generated ids are made of. In
// decimal: a 1, six digits each for the first's column and row, and two for the way to the second.
uint64_t PairCode(GridSquare from, GridSquare to);
inline uint64_t SquareCode(GridSquare square) { return PairCode(square, square); }
std::optional<std::pair<GridSquare, GridSquare>> DecodePair(uint64_t code);

struct GridEdge {
  GridVertex from;
  GridVertex to;

  GridEdge reversed() const { return {to, from}; }
  bool forward() const { return from.square < to.square; }
  GridEdge forwards() const { return forward() ? *this : reversed(); }
  uint64_t code() const { return PairCode(from.square, to.square); }
};

struct GridTriangle {
  // Anticlockwise from the least square.
  std::array<GridVertex, 3> corners;

  // With the triangle on its left.
  GridEdge edge(int i) const { return {corners[i], corners[(i + 1) % 3]}; }
  uint64_t code() const { return edge(0).code(); }
};

// Safe to use from any thread.
class DelaunayGrid {
 public:
  using Star = absl::InlinedVector<GridVertex, 8>;

  // Points keep off the terrain's water where their squares have room.
  DelaunayGrid(Key key, double spacing, std::shared_ptr<const Terrain> terrain)
      : key_(key), spacing_(spacing), terrain_(std::move(terrain)) {}

  const Terrain& terrain() const { return *terrain_; }

  GridSquare SquareAt(Vec2 p) const;
  GridVertex PointOf(GridSquare square) const;

  // The points that it is joined to, anticlockwise.
  Star Neighbours(GridSquare square) const;

  // None if `code` is not that of an edge.
  std::optional<GridEdge> FindEdge(uint64_t code) const;

  // The third corner of the triangle on its left, and that triangle.
  GridVertex Apex(const GridEdge& edge) const;
  GridTriangle LeftOf(const GridEdge& edge) const;

 private:
  Vec2 Place(GridSquare square) const;
  Star Wrap(GridSquare square) const;

  Key key_;
  double spacing_;
  std::shared_ptr<const Terrain> terrain_;
  Memo<Vec2> places_{2 * kSquaresRemembered};
  Memo<Star> stars_{kSquaresRemembered};
};

// As InCircle, but a point on the circle falls in or out as if the least of the four were a little
// nearer the centre. So every point breaks a tie the same way.
bool BreaksCircle(Vec2 a, Vec2 b, Vec2 c, Vec2 d);

}  // namespace citygen
