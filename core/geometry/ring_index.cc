#include "core/geometry/ring_index.h"

namespace citygen {

template <typename Point>
void RingIndex::Fill(std::span<const std::vector<Point>> rings) {
  constexpr size_t kFewEdges = 64;
  size_t count = 0;
  for (const auto& ring : rings) count += ring.size();
  edges_.reserve(count);
  Box extent;
  for (uint32_t r = 0; r < rings.size(); ++r) {
    const auto& ring = rings[r];
    for (uint32_t i = 0; i < ring.size(); ++i) {
      const Point& next = ring[Next(i, ring.size())];
      edges_.push_back({{ring[i].x, ring[i].y}, {next.x, next.y}, r, i});
      extent.Add(edges_.back().a);
    }
  }
  if (count <= kFewEdges) return;
  grid_.emplace(extent, std::max(16.0, std::sqrt(extent.size().x * extent.size().y / count)));
  for (const Edge& edge : edges_) grid_->Add(Box::Of(edge.a, edge.b));
}

RingIndex::RingIndex(std::span<const Ring> rings) { Fill(rings); }
RingIndex::RingIndex(std::span<const std::vector<Vec3>> rings) { Fill(rings); }

std::optional<RingIndex::Foot> RingIndex::Nearest(Vec2 p, double reach) const {
  Foot best = {nullptr, 0, reach * reach};
  Near(Box{p, p}.Grown(reach), [&](const Edge& edge) {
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
