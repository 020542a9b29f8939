// Streets along the edges of a Voronoi diagram, after Ilangovan. Sites are placed from the anchor,
// so the diagram does not depend on the boundary.

#include <deque>
#include <numeric>

#include "citygen/v1/params.pb.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/voronoi.h"
#include "core/streets/pattern.h"

namespace citygen {
namespace {

Vec2 Jitter(Key key, Vec2 size) {
  return {size.x * key.With("x").Uniform(-0.5, 0.5), size.y * key.With("y").Uniform(-0.5, 0.5)};
}

std::vector<Vec2> GridSites(const PatternInput& input, Vec2 spacing, double jitter, double margin) {
  std::vector<Vec2> sites;
  for (const auto [column, row] : GridOver(input, spacing, margin)) {
    sites.push_back(input.OnGrid(Vec2{column * spacing.x, row * spacing.y} +
                                 Jitter(input.key.With(column).With(row), spacing * jitter)));
  }
  return sites;
}

// A ring has twice the sites of the last once it has room for them, so that spokes line up.
std::vector<Vec2> RadialSites(const PatternInput& input, Vec2 spacing, double jitter,
                              double margin) {
  const Box bounds = input.barriers.bounds().Grown(margin);
  std::vector<Vec2> sites = {input.anchor};
  int count = 6;
  for (int ring = 1; ring * spacing.y < Length(bounds.size()); ++ring) {
    const double radius = ring * spacing.y;
    if (2 * kPi * radius / count > 1.4 * spacing.x) count *= 2;
    for (int i = 0; i < count; ++i) {
      const Vec2 p = input.OnGrid(Direction(2 * kPi * (i + 0.5) / count) * radius +
                                  Jitter(input.key.With(ring).With(i), spacing * jitter));
      if (bounds.Contains(p)) sites.push_back(p);
    }
  }
  return sites;
}

VoronoiDiagram Diagram(const PatternInput& input) {
  const v1::StreetParams& params = input.params;
  const Vec2 spacing = {params.segment_size() * params.aspect(), params.segment_size()};
  const double step = std::max(spacing.x, spacing.y);
  const double jitter = params.segment_deviance() / 2;
  const std::vector<Vec2> sites =
      params.voronoi_sites() == v1::VORONOI_SITES_RADIAL
          ? RadialSites(input, spacing, jitter, 3 * step)
          : GridSites(input, spacing,
                      params.voronoi_sites() == v1::VORONOI_SITES_RASTER ? jitter : 0.5 + jitter,
                      3 * step);
  return Voronoi(sites, input.barriers.bounds().Grown(1.5 * step),
                 std::max({14.0, 2 * params.width(), params.snap_size() / 2}));
}

}  // namespace

void FollowVoronoiEdges(const PatternInput& input, StreetGraph& graph) {
  const VoronoiDiagram diagram = Diagram(input);
  std::vector<std::vector<uint32_t>> neighbours(diagram.corners.size());
  for (const auto [a, b] : diagram.edges) {
    neighbours[a].push_back(b);
    neighbours[b].push_back(a);
  }
  std::vector<uint32_t> order(diagram.corners.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(
      order, {}, [&](uint32_t i) { return LengthSquared(diagram.corners[i] - input.anchor); });

  constexpr double kSnap = 6;                         // The diagram's corners already meet.
  std::deque<std::pair<uint32_t, uint32_t>> reached;  // Corners, with their nodes.
  for (const uint32_t seed : order) {
    if (const auto node = graph.Seed(diagram.corners[seed], input.params.segment_size() / 2)) {
      reached.emplace_back(seed, *node);
    }
    for (; !reached.empty(); reached.pop_front()) {
      const auto [corner, node] = reached.front();
      for (const uint32_t next : neighbours[corner]) {
        const Vec2 to = diagram.corners[next];
        const auto end =
            graph.Extend({node, to, kSnap, input.key.With(graph.Place(node)).With(to)});
        if (end) reached.emplace_back(next, *end);
      }
    }
  }
}

}  // namespace citygen
