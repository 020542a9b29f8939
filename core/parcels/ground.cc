#include "core/parcels/ground.h"

#include <algorithm>

#include "core/geometry/clip.h"
#include "core/geometry/predicates.h"
#include "core/geometry/ring_area.h"
#include "core/geometry/tolerances.h"
#include "core/streets/rim_index.h"

namespace citygen {
namespace {

constexpr double kGradingWidth = 13;  // Metres, at least, from a footpath to natural ground.
constexpr double kMostPoints = 50000;

double SpacingFor(double area, bool open, const Terrain& terrain) {
  double spacing = terrain.is_flat() ? 128 : open ? 32 : 16;
  while (area > kMostPoints * spacing * spacing) spacing *= 2;
  return spacing;
}

double NaturalHeight(const Terrain& terrain, Vec2 p, double lift) {
  const double height = terrain.Height(p) + lift;
  return Snap(terrain.has_water() ? std::max(height, terrain.WaterLevel(p) + 0.2) : height);
}

Rim HorizonRim(const Box& horizon, double spacing, const Terrain& terrain, double lift) {
  const Ring corners = RingOf(horizon);
  Rim rim;
  for (size_t i = 0; i < 4; ++i) {
    const Vec2 side = corners[Next(i, 4)] - corners[i];
    for (int step = 0; step * spacing < Length(side); ++step) {
      const Vec2 p = Snap(corners[i] + Unit(side) * (step * spacing));
      rim.push_back(At(p, NaturalHeight(terrain, p, lift)));
    }
  }
  return rim;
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

Ground::Ground(std::span<const Rim> footpaths, const std::optional<Box>& horizon,
               std::span<const Ring> wet, const Terrain& terrain, double lift,
               double least_spacing) {
  std::vector<Rim> rims(footpaths.begin(), footpaths.end());
  Polygon rings;
  for (const Rim& rim : rims) rings.push_back(Flattened(rim));
  const double size = Area(rings) + (horizon ? Area(RingOf(*horizon)) : 0);
  const double spacing = std::max(least_spacing, SpacingFor(size, horizon.has_value(), terrain));
  if (horizon) {
    rims.push_back(HorizonRim(*horizon, spacing, terrain, lift));
    rings.push_back(Flattened(rims.back()));
  }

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
    AddShoredRings(rims, rings, terrain, edges);
  }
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

void Ground::AddShoredRings(std::span<const Rim> rims, std::span<const Ring> dry,
                            const Terrain& terrain, std::vector<DirectedEdge>& edges) {
  const RimIndex index(rims);
  for (const Ring& ring : dry) {
    AddRingEdges(points_.size(), ring.size(), edges);
    for (const Vec2 p : ring) {
      const auto foot = index.Nearest(p, kSamePlace);
      points_.push_back(At(p, Snap(foot ? index.HeightAt(*foot) : terrain.WaterLevel(p))));
    }
  }
  for (const DirectedEdge& edge : edges) {
    const Vec3 middle = Lerp(points_[edge.from], points_[edge.to], 0.5);
    if (middle.z > terrain.WaterLevel(middle.xy()) + 0.05 &&
        !index.Nearest(middle.xy(), kSamePlace)) {
      banks_.push_back(edge);
    }
  }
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
