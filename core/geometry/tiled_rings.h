// Long rings, of which a tile needs to know only the little that is near it.

#pragma once

#include <span>
#include <utility>
#include <vector>

#include "core/geometry/key.h"
#include "core/geometry/polygon.h"
#include "core/geometry/tiles.h"

namespace citygen {

// With a lattice point wherever it crosses the edge of a tile, so that a tile can be cut out of it
// with no rounding.
std::vector<Vec3> SplitAtTileEdges(std::span<const Vec3> ring);

class TiledRings {
 public:
  using Edge = std::pair<Vec3, Vec3>;

  // What stands for the rings at one tile.
  struct Excerpt {
    // They wind round each point of the tile as the whole rings do, and have the same edges near
    // it.
    std::vector<std::vector<Vec3>> rings;
    Key key;  // Covers no more than that.

    const std::vector<std::vector<Vec3>>& operator*() const { return rings; }
  };

  // No edge may cross that of a tile.
  void Add(std::vector<Vec3> ring);

  // Adds to `excerpt`. `reach` says what is near, and is less than a tile.
  void AddTo(Tile tile, double reach, Excerpt& excerpt) const;

  // Each edge is in one tile.
  std::vector<Edge> EdgesIn(Tile tile) const;

 private:
  // Edges in a row that lie in one tile.
  struct Run {
    Tile tile;
    uint32_t first;
    uint32_t end;
  };
  struct Tiled {
    std::vector<Vec3> points;
    std::vector<Run> runs;
    Box bounds;
  };

  std::vector<Tiled> rings_;
};

// What is left of `area`, which lies in one tile, where the rings of an excerpt wind round
// clockwise.
std::vector<Polygon> LeftBy(std::span<const std::vector<Vec3>> rings, const Ring& area);

}  // namespace citygen
