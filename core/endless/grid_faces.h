// Which edges of a DelaunayGrid are roads, and the faces between them.
//
// Faces that meet at an edge with too much water for a bridge become one, so roads go round a lake.
// A face cannot grow without end: where one would span more than kFaceSpan squares, it is divided
// along a coarser grid, and the roads between its parts are causeways.

#pragma once

#include <memory>
#include <vector>

#include "core/endless/road_thinning.h"

namespace citygen {

inline constexpr int kFaceSpan = 8;

// A convex kite round an edge, with a tip in the triangle on each side. No two overlap, so roads
// that keep to their corridors cannot cross.
struct Corridor {
  GridEdge edge;
  Vec2 left;
  Vec2 right;

  Box bounds() const;
};

struct GridFace {
  uint64_t code = 0;  // The least of its triangles'.
  // With the face on their left, in no order.
  std::vector<GridEdge> sides;
  Box bounds;  // Of their corridors.
};

// Safe to use from any thread.
class GridFaces {
 public:
  GridFaces(Key key, double spacing, bool thinned, std::shared_ptr<const Terrain> terrain)
      : grid_(key, spacing, std::move(terrain)), thinned_(thinned) {}

  const DelaunayGrid& grid() const { return grid_; }

  std::shared_ptr<const GridFace> LeftOf(const GridEdge& edge) const;
  bool IsRoad(const GridEdge& edge) const;
  Corridor CorridorOf(const GridEdge& edge) const;

  // Metres of the edge that are over water.
  double WetSpan(const GridEdge& edge) const;

  // In order, the codes of the points with roads in `box`, and of the forward edges and faces whose
  // corridors' bounds meet it.
  std::vector<uint64_t> PointsIn(const Box& box) const;
  std::vector<uint64_t> RoadsNear(const Box& box) const;
  std::vector<uint64_t> FacesNear(const Box& box) const;

 private:
  // What touches the point of one square, with its bounds.
  using Touching = std::vector<std::pair<uint64_t, Box>>;
  struct Junction {
    Touching point;
    Touching roads;
    Touching faces;
  };

  bool IsDrowned(const GridEdge& edge) const;
  // The triangles that thinning and water join to `start`; none if they span too much.
  std::vector<GridTriangle> Flood(const GridTriangle& start, bool divided) const;
  std::shared_ptr<const GridFace> MakeFace(const GridTriangle& triangle) const;
  std::shared_ptr<const Junction> JunctionOf(GridSquare square) const;
  std::vector<uint64_t> Search(const Box& box, GridSquare margin, Touching Junction::*list) const;

  DelaunayGrid grid_;
  bool thinned_;
  Thinning thinning_{grid_};
  Memo<double> wet_spans_{3 * kSquaresRemembered};
  Memo<std::shared_ptr<const GridFace>> faces_{2 * kSquaresRemembered};
  Memo<std::shared_ptr<const Junction>> junctions_{kSquaresRemembered};
};

}  // namespace citygen
