#include "core/parcels/ground.h"

#include <algorithm>

#include "core/geometry/clip.h"
#include "core/geometry/predicates.h"
#include "core/geometry/ring_area.h"
#include "core/geometry/tiled_rings.h"
#include "core/geometry/tolerances.h"
#include "core/streets/rim_index.h"

namespace citygen {
namespace {

constexpr double kMostPoints = 50000;

double SpacingFor(double area, const Terrain& terrain) {
  double spacing = terrain.is_flat() ? 128 : 16;
  while (area > kMostPoints * spacing * spacing) spacing *= 2;
  return spacing;
}

double NaturalHeight(const Terrain& terrain, Vec2 p, double lift) {
  const double height = terrain.Height(p) + lift;
  return Snap(terrain.has_water() ? std::max(height, terrain.WaterLevel(p) + 0.2) : height);
}

// Anticlockwise, through the corners, the rims' points on it, and every `spacing` metres where that
// is clear of the rims and the shore.
Ring EdgeOfTile(const Box& tile, double spacing, std::span<const Rim> rims, const RimIndex& near,
                const RingIndex& shore) {
  const Ring corners = RingOf(tile);
  Ring edge;
  for (size_t i = 0; i < corners.size(); ++i) {
    const Vec2 start = corners[i];
    const Vec2 along = (corners[Next(i, corners.size())] - start) / kTileSize;
    std::vector<double> steps = {0};
    for (int step = 1; step * spacing < kTileSize; ++step) {
      const Vec2 p = start + along * (step * spacing);
      if (near.Nearest(p, kGradingWidth) || shore.Nearest(p, kGradingWidth)) continue;
      steps.push_back(step * spacing);
    }
    for (const Rim& rim : rims) {
      for (const Vec3& p : rim) {
        const double step = Dot(along, p.xy() - start);
        if (Cross(along, p.xy() - start) == 0 && step > 0 && step < kTileSize)
          steps.push_back(step);
      }
    }
    std::ranges::sort(steps);
    steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
    for (const double step : steps) edge.push_back(start + along * step);
  }
  return edge;
}

}  // namespace

std::vector<Vec2> GridInside(std::span<const Ring> rings, double spacing) {
  std::vector<std::pair<double, double>> crossings;  // y, then x.
  constexpr size_t kUsualCount = 32;
  crossings.reserve(kUsualCount);
  for (const Ring& ring : rings) {
    for (size_t i = 0; i < ring.size(); ++i) {
      const auto [low, high] = std::minmax(ring[i], ring[Next(i, ring.size())],
                                           [](Vec2 a, Vec2 b) { return a.y < b.y; });
      for (int64_t row = std::floor(low.y / spacing); row * spacing < high.y; ++row) {
        const double y = row * spacing;
        if (y < low.y) continue;
        crossings.emplace_back(y, Lerp(low.x, high.x, (y - low.y) / (high.y - low.y)));
      }
    }
  }
  std::ranges::sort(crossings);
  std::vector<Vec2> points;
  points.reserve(kUsualCount);
  for (size_t i = 1; i < crossings.size(); i += 2) {
    const auto [y, end] = crossings[i];
    for (int64_t column = std::ceil(crossings[i - 1].second / spacing); column * spacing < end;
         ++column) {
      points.push_back({column * spacing, y});
    }
  }
  return points;
}

Ground::Ground(std::span<const Rim> rims, std::span<const Ring> wet, const Terrain& terrain,
               double lift, double least_spacing) {
  Polygon rings;
  for (const Rim& rim : rims) rings.push_back(Flattened(rim));
  const double spacing = std::max(least_spacing, SpacingFor(Area(rings), terrain));
  constexpr size_t kUsualPoints = 64;
  std::vector<DirectedEdge> edges;
  edges.reserve(kUsualPoints);
  points_.reserve(kUsualPoints);
  if (wet.empty()) {
    for (const Rim& rim : rims) {
      AddRingEdges(points_.size(), rim.size(), edges);
      points_.insert(points_.end(), rim.begin(), rim.end());
    }
  } else {
    rings = RingsOf(Subtract(rings, wet));
    const RimIndex index(rims);
    AddClippedRings(
        index, rings, [&](Vec2 p) { return terrain.WaterLevel(p); }, edges);
    FindBanks(index, terrain, edges);
  }
  Fill(rings, edges, spacing, terrain, lift);
}

Ground::Ground(Tile tile, std::span<const Rim> rims, std::span<const Ring> wet,
               const Terrain& terrain, double lift, double least_spacing) {
  const Box bounds = tile.bounds();
  const double spacing = terrain.is_flat() ? 128 : 32;
  const RimIndex index(rims);
  std::vector<Ring> rings =
      RingsOf(LeftBy(rims, EdgeOfTile(bounds, spacing, rims, index, RingIndex(wet))));
  if (!wet.empty()) rings = RingsOf(Subtract(rings, wet));
  const auto height = [&](Vec2 p) {
    // The shore keeps off the corners of its own grid, which is finer.
    const bool on_grid = std::fmod(p.x, spacing) == 0 && std::fmod(p.y, spacing) == 0;
    if (!on_grid && !wet.empty()) return terrain.WaterLevel(p);
    const double natural = NaturalHeight(terrain, p, lift);
    const auto foot = index.Nearest(p, kGradingWidth);
    return foot ? Lerp(index.HeightAt(*foot), natural, foot->distance / kGradingWidth) : natural;
  };
  std::vector<DirectedEdge> edges;
  AddClippedRings(index, rings, height, edges);
  if (!wet.empty()) FindBanks(index, terrain, edges);
  std::erase_if(banks_, [&](const DirectedEdge& edge) {
    const Vec2 middle = Lerp(points_[edge.from], points_[edge.to], 0.5).xy();
    return std::fmod(middle.x, kTileSize) == 0 || std::fmod(middle.y, kTileSize) == 0;
  });
  Fill(rings, edges, std::max(least_spacing, spacing), terrain, lift);
}

void Ground::AddClippedRings(const RimIndex& rims, std::span<const Ring> rings,
                             absl::FunctionRef<double(Vec2)> height,
                             std::vector<DirectedEdge>& edges) {
  for (const Ring& ring : rings) {
    AddRingEdges(points_.size(), ring.size(), edges);
    for (const Vec2 p : ring) {
      const auto foot = rims.Nearest(p, kSamePlace);
      points_.push_back(At(p, Snap(foot ? rims.HeightAt(*foot) : height(p))));
    }
  }
}

void Ground::FindBanks(const RimIndex& rims, const Terrain& terrain,
                       std::span<const DirectedEdge> edges) {
  for (const DirectedEdge& edge : edges) {
    const Vec3 middle = Lerp(points_[edge.from], points_[edge.to], 0.5);
    if (middle.z > terrain.WaterLevel(middle.xy()) + 0.05 &&
        !rims.Nearest(middle.xy(), kSamePlace)) {
      banks_.push_back(edge);
    }
  }
}

void Ground::Fill(std::span<const Ring> rings, std::span<const DirectedEdge> edges, double spacing,
                  const Terrain& terrain, double lift) {
  const RingIndex edge(rings);
  for (const Vec2 p : GridInside(rings, spacing)) {
    if (!edge.Nearest(p, kGradingWidth)) points_.push_back(At(p, NaturalHeight(terrain, p, lift)));
  }
  points_.shrink_to_fit();
  auto quick = rings.size() == 1 ? Triangulation::OfRing(points_, edges.size()) : std::nullopt;
  RingArea area = quick ? RingArea{*std::move(quick)} : TriangulateRings(points_, edges);
  triangulation_ = std::move(area.triangulation);
  sound_ = !area.untangled;
}

std::optional<double> Ground::HeightAt(Vec2 p, int& hint) const {
  p = Snap(p);
  const std::optional<Triangle> triangle = triangulation_.Find(p, hint);
  if (!triangle) return std::nullopt;
  const Vec3 a = points_[(*triangle)[0]];
  const Vec3 normal = Cross(points_[(*triangle)[1]] - a, points_[(*triangle)[2]] - a);
  return a.z - Dot(normal.xy(), p - a.xy()) / normal.z;
}

}  // namespace citygen
