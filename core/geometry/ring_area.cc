#include "core/geometry/ring_area.h"

#include "core/base/assert.h"
#include "core/geometry/clip.h"
#include "core/geometry/predicates.h"
#include "core/geometry/ring_index.h"
#include "core/geometry/tolerances.h"

namespace citygen {

RingArea TriangulateRings(std::vector<Vec3>& points, std::span<const DirectedEdge> edges) {
  Triangulation direct(points, edges);
  if (direct.sound()) return {std::move(direct)};

  std::vector<Ring> rings;
  std::vector<uint32_t> firsts;
  for (size_t i = 0; i < edges.size(); ++i) {
    if (i == 0 || edges[i - 1].to == firsts.back()) {
      rings.emplace_back();
      firsts.push_back(edges[i].from);
    }
    CITYGEN_ASSERT(edges[i].from == firsts.back() + rings.back().size());
    rings.back().push_back(points[edges[i].from].xy());
  }
  const RingIndex given(rings);
  std::vector<DirectedEdge> outline;
  for (const Ring& ring : RingsOf(Resolve(rings))) {
    AddRingEdges(points.size(), ring.size(), outline);
    for (const Vec2 p : ring) {
      double reach = kFlush;
      while (!given.Nearest(p, reach)) reach *= 2;  // A clipped point lies on an edge, or nearly.
      const RingIndex::Foot foot = given.Nearest(p, reach).value();
      const auto& [a, b, number, index] = *foot.edge;
      const Vec3* own = &points[firsts[number]];
      const double z = Lerp(own[index].z, own[Next(index, rings[number].size())].z, foot.fraction);
      points.push_back(At(p, Snap(z)));
    }
  }
  return {Triangulation(points, outline), true};
}

}  // namespace citygen
