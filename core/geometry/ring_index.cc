#include "core/geometry/ring_index.h"

namespace citygen {

template <typename Point>
void RingIndex::Fill(std::span<const std::vector<Point>> rings) {
  size_t count = 0;
  for (const auto& ring : rings) count += ring.size();
  edges_.reserve(count);
  Box extent;
  for (uint32_t r = 0; r < rings.size(); ++r) {
    const std::span<const Point> ring = rings[r];
    for (uint32_t i = 0; i < ring.size(); ++i) {
      const Vec2 a = {ring[i].x, ring[i].y};
      const Point& next = ring[Next(i, ring.size())];
      edges_.push_back({a, {next.x, next.y}, r, i});
      extent.Add(a);
    }
  }
  for (size_t room = kFan; room < count; room *= kFan) first_leaf_ = kFan * first_leaf_ + 1;
  nodes_.resize(first_leaf_ + std::max<size_t>(1, (count + kFan - 1) / kFan));
  if (count == 0) return;
  origin_ = extent.min;
  scale_ = INT16_MAX / (1 + std::max(extent.size().x, extent.size().y));

  const auto set = [](Node& node, size_t lane, std::array<int16_t, 2> min,
                      std::array<int16_t, 2> max) {
    node.min_x[lane] = min[0];
    node.min_y[lane] = min[1];
    node.max_x[lane] = max[0];
    node.max_y[lane] = max[1];
  };
  for (size_t i = 0; i < count; ++i) {
    const Box box = Box::Of(edges_[i].a, edges_[i].b);
    set(nodes_[first_leaf_ + i / kFan], i % kFan, Steps(box.min), Steps(box.max));
  }
  for (size_t child = nodes_.size() - 1; child > 0; --child) {
    const Node& node = nodes_[child];
    const auto lanes = [](Lanes values) {
      return std::bit_cast<std::array<int16_t, kFan>>(values);
    };
    set(nodes_[(child - 1) / kFan], (child - 1) % kFan,
        {std::ranges::min(lanes(node.min_x)), std::ranges::min(lanes(node.min_y))},
        {std::ranges::max(lanes(node.max_x)), std::ranges::max(lanes(node.max_y))});
  }
}

RingIndex::RingIndex(std::span<const Ring> rings) { Fill(rings); }
RingIndex::RingIndex(std::span<const std::vector<Vec3>> rings) { Fill(rings); }

std::optional<RingIndex::Foot> RingIndex::Nearest(Vec2 p, double reach) const {
  Foot best = {nullptr, 0, reach * reach};
  RoughlyNear(Box{p, p}.Grown(reach), [&](const Edge& edge) {
    const double fraction = NearestFraction(edge.a, edge.b, p);
    const double squared = LengthSquared(Lerp(edge.a, edge.b, fraction) - p);
    if (squared < best.distance || (squared == best.distance && best.edge && &edge < best.edge)) {
      best = {&edge, fraction, squared};
    }
  });
  if (best.edge == nullptr) return std::nullopt;
  best.distance = std::sqrt(best.distance);
  return best;
}

}  // namespace citygen
