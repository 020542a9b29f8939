#include "core/geometry/ring_index.h"

namespace citygen {

RingIndex::RingIndex(std::span<const Ring> rings) {
  constexpr size_t kFewEdges = 32;
  size_t count = 0;
  for (const Ring& ring : rings) count += ring.size();
  edges_.reserve(count);
  Box extent;
  for (uint32_t r = 0; r < rings.size(); ++r) {
    const Ring& ring = rings[r];
    for (uint32_t i = 0; i < ring.size(); ++i) {
      edges_.push_back({ring[i], ring[Next(i, ring.size())], r, i});
      extent.Add(ring[i]);
    }
  }
  if (count <= kFewEdges) return;
  grid_.emplace(extent, std::max(16.0, std::sqrt(extent.size().x * extent.size().y / count)));
  for (const Edge& edge : edges_) grid_->Add(Box::Of(edge.a, edge.b));
}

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
