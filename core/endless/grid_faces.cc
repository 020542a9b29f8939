#include "core/endless/grid_faces.h"

#include <algorithm>
#include <set>

#include "core/geometry/polygon.h"
#include "core/geometry/predicates.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

constexpr double kLongestBridge = 160;  // Metres.
constexpr double kWetProbeSpacing = 20;

// How far a corridor's tip lies from its edge towards the triangle's incentre, where it would touch
// the others. The rest keeps roads apart at their junctions.
constexpr double kCorridorShare = 0.75;

// The side of the coarser grid, in squares. Its parts then span no more than kFaceSpan.
constexpr int kDivision = kFaceSpan - kEdgeSpan + 1;

Box SquaresOf(const Thinning::Triangles& triangles) {
  Box squares;
  for (const GridTriangle& triangle : triangles) {
    for (const GridVertex& p : triangle.corners) {
      squares.Add(Vec2{1.0 * p.square.column, 1.0 * p.square.row});
    }
  }
  return squares;
}

Vec2 DivisionOf(const Thinning::Triangles& triangles) {
  const Vec2 corner = SquaresOf(triangles).min / kDivision;
  return {std::floor(corner.x), std::floor(corner.y)};
}

Vec2 CorridorTip(Vec2 a, Vec2 b, Vec2 c) {
  const double perimeter = Distance(a, b) + Distance(b, c) + Distance(c, a);
  const Vec2 incentre = a + ((b - a) * Distance(c, a) + (c - a) * Distance(a, b)) / perimeter;
  return Lerp(Lerp(a, b, NearestFraction(a, b, incentre)), incentre, kCorridorShare);
}

}  // namespace

Box Corridor::bounds() const {
  Box box = Box::Of(edge.from.at, edge.to.at);
  box.Add(Box::Of(left, right));
  // Roads are rounded to the lattice.
  return box.Grown(2 / kLatticePerMetre);
}

Corridor GridFaces::CorridorOf(const GridEdge& edge) const {
  return {edge, CorridorTip(edge.from.at, edge.to.at, grid_.Apex(edge).at),
          CorridorTip(edge.to.at, edge.from.at, grid_.Apex(edge.reversed()).at)};
}

double GridFaces::WetSpan(const GridEdge& edge) const {
  if (!grid_.terrain().has_water()) return 0;
  const GridEdge forwards = edge.forwards();
  return wet_spans_.Get(forwards.code(), [&] {
    return WetLength(grid_.terrain(), std::array{forwards.from.at, forwards.to.at},
                     kWetProbeSpacing);
  });
}

bool GridFaces::IsDrowned(const GridEdge& edge) const {
  return WetSpan(edge) > kLongestBridge || IsWet(grid_.terrain(), edge.from.at) ||
         IsWet(grid_.terrain(), edge.to.at);
}

std::vector<GridTriangle> GridFaces::Flood(const GridTriangle& start, bool divided) const {
  std::vector<GridTriangle> flooded;
  std::set<uint64_t> seen;
  Box squares;
  std::optional<Vec2> division;
  const auto reach = [&](const GridTriangle& triangle) {
    if (seen.contains(triangle.code())) return;
    const auto face = thinned_ ? thinning_.FaceOf(triangle) : Thinning::Triangles{triangle};
    if (!division) division = DivisionOf(face);
    if (divided && DivisionOf(face) != division) return;
    squares.Add(SquaresOf(face));
    for (const GridTriangle& part : face) {
      seen.insert(part.code());
      flooded.push_back(part);
    }
  };
  reach(start);
  for (size_t next = 0; next < flooded.size();) {
    const GridTriangle triangle = flooded[next++];
    for (int i = 0; i < 3; ++i) {
      if (IsDrowned(triangle.edge(i))) reach(grid_.LeftOf(triangle.edge(i).reversed()));
    }
    if (std::max(squares.size().x, squares.size().y) > kFaceSpan) return {};
  }
  return flooded;
}

std::shared_ptr<const GridFace> GridFaces::MakeFace(const GridTriangle& triangle) const {
  std::vector<GridTriangle> triangles = Flood(triangle, /*divided=*/false);
  if (triangles.empty()) triangles = Flood(triangle, /*divided=*/true);
  std::ranges::sort(triangles, {}, &GridTriangle::code);
  auto face = std::make_shared<GridFace>(GridFace{triangles.front().code()});
  for (const GridTriangle& part : triangles) {
    for (int i = 0; i < 3; ++i) {
      const uint64_t beyond = grid_.LeftOf(part.edge(i).reversed()).code();
      if (std::ranges::binary_search(triangles, beyond, {}, &GridTriangle::code)) continue;
      face->sides.push_back(part.edge(i));
      face->bounds.Add(CorridorOf(part.edge(i)).bounds());
    }
  }
  for (const GridTriangle& part : triangles) faces_.Put(part.code(), face);
  return face;
}

std::shared_ptr<const GridFace> GridFaces::LeftOf(const GridEdge& edge) const {
  const GridTriangle triangle = grid_.LeftOf(edge);
  return faces_.Get(triangle.code(), [&] { return MakeFace(triangle); });
}

bool GridFaces::IsRoad(const GridEdge& edge) const {
  return LeftOf(edge)->code != LeftOf(edge.reversed())->code;
}

std::shared_ptr<const GridFaces::Junction> GridFaces::JunctionOf(GridSquare square) const {
  return junctions_.Get(SquareCode(square), [&] {
    auto junction = std::make_shared<Junction>();
    const GridVertex point = grid_.PointOf(square);
    const DelaunayGrid::Star star = grid_.Neighbours(square);
    auto right = LeftOf({point, star.back()});
    for (const GridVertex& neighbour : star) {
      const GridEdge edge = {point, neighbour};
      const auto left = LeftOf(edge);
      if (left->code != right->code) {
        junction->roads.emplace_back(edge.forwards().code(), CorridorOf(edge).bounds());
        junction->faces.emplace_back(left->code, left->bounds);
      }
      right = left;
    }
    if (junction->roads.empty()) {
      junction->faces.emplace_back(right->code, right->bounds);
    } else {
      junction->point.emplace_back(SquareCode(square), Box{point.at, point.at});
    }
    return junction;
  });
}

std::vector<uint64_t> GridFaces::Search(const Box& box, GridSquare margin,
                                        Touching Junction::*list) const {
  std::vector<uint64_t> codes;
  if (box.empty()) return codes;
  const GridSquare min = grid_.SquareAt(box.min);
  const GridSquare max = grid_.SquareAt(box.max);
  for (int column = min.column - margin.column; column <= max.column + margin.column; ++column) {
    for (int row = min.row - margin.row; row <= max.row + margin.row; ++row) {
      const auto junction = JunctionOf({column, row});
      for (const auto& [code, bounds] : (*junction).*list) {
        if (bounds.Meets(box)) codes.push_back(code);
      }
    }
  }
  std::ranges::sort(codes);
  codes.erase(std::unique(codes.begin(), codes.end()), codes.end());
  return codes;
}

std::vector<uint64_t> GridFaces::PointsIn(const Box& box) const {
  return Search(box, {0, 0}, &Junction::point);
}

// A corridor is within a square of its edge. An edge that reaches a column has an end in it or the
// next, and a face that does has such an edge; so only the rows need a margin of the whole span.
std::vector<uint64_t> GridFaces::RoadsNear(const Box& box) const {
  return Search(box, {2, kEdgeSpan + 1}, &Junction::roads);
}

std::vector<uint64_t> GridFaces::FacesNear(const Box& box) const {
  return Search(box, {2, kFaceSpan + 1}, &Junction::faces);
}

}  // namespace citygen
