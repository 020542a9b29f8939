// Finds the edges of a set of rings that lie near a place.
//
// Edges that follow each other lie together, so a tree of their bounds needs no sorting: each node
// holds the boxes of the next eight edges, or nodes, in steps that fit 16 bits.

#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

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
    RoughlyNear(box, [&](const Edge& edge) {
      if (Box::Of(edge.a, edge.b).Meets(box)) visit(edge);
    });
  }

 private:
  static constexpr uint32_t kFan = 8;
  using Lanes [[gnu::vector_size(2 * kFan)]] = int16_t;
  using Flags [[gnu::vector_size(kFan)]] = int8_t;

  struct Node {
    Lanes min_x = Lanes{} + INT16_MAX;
    Lanes min_y = Lanes{} + INT16_MAX;
    Lanes max_x = Lanes{} + INT16_MIN;
    Lanes max_y = Lanes{} + INT16_MIN;
  };

  template <typename Point>
  void Fill(std::span<const std::vector<Point>> rings);

  // It keeps order, so boxes that meet still do.
  std::array<int16_t, 2> Steps(Vec2 p) const {
    const auto steps = [this](double offset) {
      return static_cast<int16_t>(std::min(INT16_MAX - 1.0, std::max(-1.0, offset * scale_)));
    };
    return {steps(p.x - origin_.x), steps(p.y - origin_.y)};
  }

  // As Near, with a few edges that only come close.
  template <typename Visit>
  void RoughlyNear(const Box& box, Visit visit) const {
    const auto [min_x, min_y] = Steps(box.min);
    const auto [max_x, max_y] = Steps(box.max);
    std::array<uint32_t, 12 * kFan> open;
    open[0] = 0;
    for (size_t count = 1; count > 0;) {
      const uint32_t number = open[--count];
      const Node& node = nodes_[number];
      const Lanes apart =
          (node.min_x > max_x) | (node.min_y > max_y) | (node.max_x < min_x) | (node.max_y < min_y);
      uint64_t met = ~std::bit_cast<uint64_t>(__builtin_convertvector(apart, Flags));
      met &= 0x0101010101010101;
      if (number < first_leaf_) {
        for (; met != 0; met &= met - 1)
          open[count++] = kFan * number + 1 + std::countr_zero(met) / 8;
      }
      for (; met != 0; met &= met - 1)
        visit(edges_[kFan * (number - first_leaf_) + std::countr_zero(met) / 8]);
    }
  }

  std::vector<Edge> edges_;
  std::vector<Node> nodes_;  // The children of node `n` start at kFan * n + 1.
  uint32_t first_leaf_ = 0;
  Vec2 origin_;
  double scale_ = 1;  // Steps in a metre.
};

}  // namespace citygen
