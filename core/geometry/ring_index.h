// Finds the edges of a set of rings that lie near a place.

#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/geometry/box_grid.h"
#include "core/geometry/polygon.h"

namespace citygen {

class RingIndex {
 public:
  struct Edge {
    Vec2 a;
    Vec2 b;
    uint32_t ring;
    uint32_t index;  // Of `a` in its ring.
  };
  struct Foot {
    const Edge* edge;
    double fraction;
    double distance;

    Vec2 point() const { return Lerp(edge->a, edge->b, fraction); }
  };

  explicit RingIndex(std::span<const Ring> rings);
  explicit RingIndex(std::span<const std::vector<Vec3>> rings);  // Seen from above.

  // The nearest point of any ring, if one is within `reach`. The earliest edge wins a tie.
  std::optional<Foot> Nearest(Vec2 p, double reach) const;

  // Calls `visit` with each edge whose bounds meet `box`.
  template <typename Visit>
  void Near(const Box& box, Visit visit) const {
    if (grid_) return grid_->Near(box, [&](uint32_t i) { visit(edges_[i]); });
    for (const Edge& edge : edges_) {
      if (Box::Of(edge.a, edge.b).Meets(box)) visit(edge);
    }
  }

 private:
  template <typename Point>
  void Fill(std::span<const std::vector<Point>> rings);

  std::vector<Edge> edges_;
  std::optional<BoxGrid> grid_;  // Not worth having for a few edges.
};

}  // namespace citygen
