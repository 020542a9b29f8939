// Joins the triangles of a DelaunayGrid into convex faces of four and five sides, by a local rule.
//
// Two triangles become one face if each is the other's best partner, and those left over try again.
// A triangle that is still alone joins a four-sided neighbour, which takes the best that asks.

#pragma once

#include "core/endless/delaunay_grid.h"

namespace citygen {

// Safe to use from any thread.
class Thinning {
 public:
  using Triangles = absl::InlinedVector<GridTriangle, 3>;

  explicit Thinning(const DelaunayGrid& grid) : grid_(grid) {}

  // The triangles of its face, which spans at most kEdgeSpan columns and rows.
  Triangles FaceOf(const GridTriangle& triangle) const;

 private:
  // The edge that a triangle would give up, with the triangle on its left, and how square the
  // face's corners would be.
  struct Offer {
    int edge = -1;
    double merit = 0;
  };

  GridTriangle Across(const GridTriangle& triangle, int edge) const;
  // The partner that it has after that many rounds.
  std::optional<GridTriangle> Partner(const GridTriangle& triangle, int rounds) const;
  Offer ToTriangle(const GridTriangle& triangle, int round) const;
  Offer ToPair(const GridTriangle& triangle) const;
  std::optional<GridTriangle> Guest(const GridTriangle& a, const GridTriangle& b) const;

  const DelaunayGrid& grid_;
  // The edge that it has given up, or -1, by triangle and round.
  Memo<int> partners_{4 * kSquaresRemembered};
};

}  // namespace citygen
