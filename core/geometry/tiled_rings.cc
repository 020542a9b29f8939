#include "core/geometry/tiled_rings.h"

#include "core/base/assert.h"
#include "core/geometry/clip.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

std::vector<Vec3> SplitAlong(double Vec3::*axis, std::span<const Vec3> ring) {
  std::vector<Vec3> split;
  split.reserve(ring.size() + ring.size() / 8);
  for (size_t i = 0; i < ring.size(); ++i) {
    const Vec3 a = ring[i];
    const Vec3 b = ring[Next(i, ring.size())];
    split.push_back(a);
    const double way = b.*axis > a.*axis ? 1 : -1;
    auto line = static_cast<int64_t>(std::floor(way * a.*axis / kTileSize)) + 1;
    for (; line * kTileSize < way * b.*axis; ++line) {
      const double at = way * line * kTileSize;
      Vec3 p = Lerp(a, b, (at - a.*axis) / (b.*axis - a.*axis));
      p.*axis = at + 0.0;
      split.push_back(At(Snap(p.xy()), Snap(p.z)));
    }
  }
  return split;
}

int WindingAt(Vec2 p, std::span<const Vec3> ring) {
  int winding = 0;
  for (size_t i = 0; i < ring.size(); ++i) {
    const Vec2 a = ring[i].xy();
    const Vec2 b = ring[Next(i, ring.size())].xy();
    const int rises = (b.y > p.y) - (a.y > p.y);
    if (rises != 0 && rises == Orient(a, b, p)) winding += rises;
  }
  return winding;
}

}  // namespace

std::vector<Vec3> SplitAtTileEdges(std::span<const Vec3> ring) {
  return SplitAlong(&Vec3::y, SplitAlong(&Vec3::x, ring));
}

void TiledRings::Add(std::vector<Vec3> ring) {
  Tiled& tiled = rings_.emplace_back(Tiled{std::move(ring)});
  const std::vector<Vec3>& points = tiled.points;
  for (uint32_t i = 0; i < points.size(); ++i) {
    const Vec2 next = points[Next(i, points.size())].xy();
    const Tile tile = Tile::At(Lerp(points[i].xy(), next, 0.5));
    CITYGEN_ASSERT(tile.bounds().Contains(points[i].xy()) && tile.bounds().Contains(next));
    if (tiled.runs.empty() || tiled.runs.back().tile != tile) tiled.runs.push_back({tile, i, i});
    ++tiled.runs.back().end;
    tiled.bounds.Add(next);
  }
}

void TiledRings::AddTo(Tile tile, double reach, Excerpt& excerpt) const {
  CITYGEN_ASSERT(reach < kTileSize);
  const Box near = tile.bounds().Grown(reach);
  uint64_t edges = 0;  // A sum, since a ring may start anywhere.
  int winding = 0;
  for (const auto& [points, runs, bounds] : rings_) {
    if (!bounds.Meets(near)) continue;
    std::vector<Vec3>& ring = excerpt.rings.emplace_back();
    for (const Run& run : runs) {
      // The chord of a run stays in its tile.
      const uint32_t end = run.tile.bounds().Meets(near) ? run.end : run.first + 1;
      for (uint32_t i = run.first; i < end; ++i) {
        const Vec3 a = ring.emplace_back(points[i]);
        const Vec3 b = points[Next(i, points.size())];
        if (!Box::Of(a.xy(), b.xy()).Meets(near)) continue;
        edges += Key().With(a.xy()).With(a.z).With(b.xy()).With(b.z).value();
      }
    }
    winding += WindingAt(near.centre(), ring);
  }
  if (edges != 0 || winding != 0) excerpt.key = excerpt.key.With(edges).With(winding);
}

std::vector<TiledRings::Edge> TiledRings::EdgesIn(Tile tile) const {
  std::vector<Edge> edges;
  for (const auto& [points, runs, bounds] : rings_) {
    for (const Run& run : runs) {
      for (uint32_t i = run.first; run.tile == tile && i < run.end; ++i) {
        edges.emplace_back(points[i], points[Next(i, points.size())]);
      }
    }
  }
  std::ranges::sort(edges);
  return edges;
}

std::vector<Polygon> LeftBy(std::span<const std::vector<Vec3>> rings, const Ring& area) {
  if (rings.empty()) return {{area}};
  std::vector<Ring> left = {RingOf(Bounds(area).Grown(1))};
  for (const std::vector<Vec3>& ring : rings) {
    std::ranges::transform(ring, std::back_inserter(left.emplace_back()), &Vec3::xy);
  }
  return Intersect(std::span(&area, 1), left);
}

}  // namespace citygen
