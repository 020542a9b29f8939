// The ground of a text map: land, water, and roads with their markings, kerbs and footpaths. Land
// and footpaths are level at 0, and a road's footpaths lie inside its own squares.

#pragma once

#include <vector>

#include "core/textmap/map_paver.h"
#include "core/textmap/text_map.h"

namespace citygen {

// Squares from (west, south) up to but not including (east, north).
struct SquareRange {
  int west;
  int south;
  int east;
  int north;
};

class MapGround {
 public:
  // The map must outlive it. A footpath is made narrower if it would leave too little road.
  MapGround(const TextMap& map, double footpath_width, double kerb_height);

  const TextMap& map() const { return map_; }
  double footpath_width() const { return footpath_width_; }

  bool IsRoad(int x, int y) const {
    return map_.squares.ValueOr(x, y, MapSquare::kEmpty) == MapSquare::kRoad;
  }

  // Whether a square is a straight stretch of a road one or two squares wide, with a footpath on
  // that side. Sides are numbered as in kStepX.
  bool HasLane(int x, int y, int side) const;

  // Whether the footpath covers the middle of a part, if each square is cut into three by three.
  bool IsFootpath(int x, int y, int part_x, int part_y) const;

  // Shaded. Squares that look alike are drawn as one.
  std::vector<SurfaceMesh> LandSurfaces(SquareRange range) const;
  std::vector<SurfaceMesh> RoadSurfaces(SquareRange range) const;

 private:
  uint32_t LookOfRoad(int x, int y) const;
  bool HasCrossing(int x, int y, int end) const;
  void AddRoad(SquareRange run, MapPaver& paver) const;
  void AddLane(SquareRange run, int side, MapPaver& paver) const;

  const TextMap& map_;
  double footpath_width_;
  double kerb_height_;
};

}  // namespace citygen
