#include "core/streets/road_mesh.h"

#include <array>
#include <numeric>
#include <set>

#include "core/streets/road_profile.h"
#include "core/streets/sweep.h"

namespace citygen {
namespace {

constexpr double kNarrowestMarked = 5.5;  // Metres from kerb to kerb.
constexpr double kNarrowestAvenue = 11;
constexpr double kFooting = 1;  // Metres that walls and piers reach below the water.
constexpr Vec2 kBridgeTile = {material::kBridge.width, material::kBridge.height};

// Makes one surface of the strips that have one material.
class StripSurface {
 public:
  StripSurface(const PavedArea& paving, const MaterialSpec& material, double tile_length,
               size_t most_strips)
      : paving_(paving),
        most_strips_(most_strips),
        tile_length_(tile_length),
        surface_{material.name} {}

  void Add(size_t number, Sweep& sweep) {
    if (sweep.Add(number, surface_, tile_length_)) return;
    const PavedArea::Strip& strip = paving_.strips[number];
    const auto triangles = paving_.TrianglesOf(number);
    surface_.points.reserve(3 * most_strips_);
    surface_.triangles.reserve(3 * most_strips_);
    // The ribs are the first and last points of the rim that the triangles use.
    const Vec2 start = paving_.points[triangles.front()[2]].xy();
    const Triangle& last = triangles.back();
    const Vec2 end = paving_.points[last[1] == strip.to ? last[2] : last[1]].xy();
    const auto advance = [&](Latest& latest, uint32_t corner, double share, double across) {
      const Vec2 uv = {(strip.stretch.from * (1 - share) + strip.stretch.to * share) / tile_length_,
                       across};
      if (latest.corner != corner || surface_.points[latest.point].uv != uv)
        latest = {corner, surface_.Add(paving_.points[corner], uv)};
      return latest.point;
    };
    const uint32_t from = advance(rail_, strip.from, 0, 0);
    const uint32_t to = advance(rail_, strip.to, 1, 0);
    advance(rim_, triangles.front()[2], 0, 1);
    for (const auto [apex, next, behind] : triangles) {
      Triangle made = {apex == strip.from ? from : to, to, rim_.point};
      if (next != strip.to)
        made[1] = advance(rim_, next, NearestFraction(start, end, paving_.points[next].xy()), 1);
      surface_.triangles.push_back(made);
    }
  }

  SurfaceMesh Finish() && {
    surface_.Shade();
    surface_.Coarsen();
    return std::move(surface_);
  }

 private:
  // A strip may share the points at which the one before it ended.
  struct Latest {
    uint32_t corner = UINT32_MAX;  // In the paving.
    uint32_t point = 0;            // In the surface.
  };

  const PavedArea& paving_;
  size_t most_strips_;
  double tile_length_;
  SurfaceMesh surface_;
  Latest rail_;
  Latest rim_;
};

}  // namespace

SurfaceMesh FlatSurface(const MaterialSpec& material, std::span<const Vec3> points,
                        std::span<const Triangle> triangles, Vec2 direction) {
  SurfaceMesh surface = {material.name, {}, {triangles.begin(), triangles.end()}};
  const Vec2 u = direction / material.width;
  const Vec2 v = -Left(direction) / material.height;
  const std::span<const uint32_t> used = NumberByFirstUse(surface.triangles, points.size());
  surface.points.resize(used.size());
  for (size_t i = 0; i < used.size(); ++i) {
    const Vec3 p = points[used[i]];
    surface.points[i].at = p;
    surface.points[i].uv = {Dot(p.xy(), u), Dot(p.xy(), v)};
  }
  surface.Shade();
  return surface;
}

std::vector<SurfaceMesh> CarriagewaySurfaces(const PavedArea& paving,
                                             std::span<const Vec2> side_streets) {
  PavedPart all = {std::vector<uint32_t>(paving.strips.size()),
                   std::vector<uint32_t>(paving.plate_ends.size())};
  std::iota(all.strips.begin(), all.strips.end(), 0);
  std::iota(all.plates.begin(), all.plates.end(), 0);
  return CarriagewaySurfaces(paving, all, side_streets);
}

std::vector<SurfaceMesh> CarriagewaySurfaces(const PavedArea& paving, const PavedPart& part,
                                             std::span<const Vec2> side_streets) {
  Sweep sweep(paving, side_streets);
  StripSurface street(paving, material::kStreet, material::kStreet.width, part.strips.size());
  StripSurface avenue(paving, material::kAvenue, material::kAvenue.width, part.strips.size());
  StripSurface crossing(paving, material::kCrossing, kCrossingLength, part.strips.size());
  std::vector<Triangle> unmarked;
  for (const uint32_t i : part.strips) {
    const PavedArea::Strip& strip = paving.strips[i];
    if (strip.stretch.marking == Marking::kCrossing) {
      crossing.Add(i, sweep);
    } else if (strip.stretch.width >= kNarrowestMarked || !strip.stretch.section.empty()) {
      (strip.stretch.width >= kNarrowestAvenue ? avenue : street).Add(i, sweep);
    } else {
      std::ranges::copy(paving.TrianglesOf(i), std::back_inserter(unmarked));
    }
  }
  for (const uint32_t plate : part.plates) {
    const auto triangles = paving.TrianglesOfPlate(plate);
    unmarked.insert(unmarked.end(), triangles.begin(), triangles.end());
  }
  std::vector<SurfaceMesh> surfaces;
  surfaces.reserve(8);
  surfaces.push_back(FlatSurface(material::kAsphalt, paving.points, unmarked));
  surfaces.back().Coarsen(16);
  for (StripSurface* marked : {&street, &avenue, &crossing}) {
    surfaces.push_back(std::move(*marked).Finish());
  }
  sweep.MoveTo(surfaces);
  return surfaces;
}

std::optional<Key> KeyOf(const PavedArea& paving, const PavedPart& part) {
  std::vector<Triangle> triangles;
  std::vector<std::array<double, 5>> stretches;
  triangles.reserve(4 * part.strips.size() + 24 * part.plates.size());
  stretches.reserve(part.strips.size());
  for (const uint32_t number : part.strips) {
    const auto& [stretch, from, to, end] = paving.strips[number];
    if (!stretch.section.empty()) return std::nullopt;
    triangles.push_back({from, to, to});
    for (const Triangle& triangle : paving.TrianglesOf(number)) triangles.push_back(triangle);
    stretches.push_back({static_cast<double>(stretch.marking), stretch.width, stretch.from,
                         stretch.to, static_cast<double>(triangles.size())});
  }
  for (const uint32_t number : part.plates) {
    const auto plate = paving.TrianglesOfPlate(number);
    triangles.insert(triangles.end(), plate.begin(), plate.end());
  }
  const std::span<const uint32_t> used = NumberByFirstUse(triangles, paving.points.size());
  std::vector<Vec3> points(used.size());
  std::ranges::transform(used, points.begin(), [&](uint32_t i) { return paving.points[i]; });
  return Key().WithArray(triangles).WithArray(stretches).WithArray(points);
}

SurfaceMesh WaterSurface(std::span<const Polygon> water, const Terrain& terrain) {
  constexpr double kSpacing = 128;  // Metres between inner points, which keep triangles in a tile.
  std::vector<Vec3> points;
  std::vector<DirectedEdge> edges;
  Box bounds;
  const auto add = [&](Vec2 p) { points.push_back(At(p, terrain.WaterLevel(p))); };
  for (const Polygon& polygon : water) {
    bounds.Add(Bounds(polygon[0]));
    for (const Ring& ring : polygon) {
      AddRingEdges(points.size(), ring.size(), edges);
      std::ranges::for_each(ring, add);
    }
  }
  if (water.empty()) return {};
  for (int64_t y = std::ceil(bounds.min.y / kSpacing); y * kSpacing <= bounds.max.y; ++y) {
    for (int64_t x = std::ceil(bounds.min.x / kSpacing); x * kSpacing <= bounds.max.x; ++x) {
      if (const Vec2 p = {x * kSpacing, y * kSpacing}; IsWet(terrain, p)) add(p);
    }
  }
  return FlatSurface(material::kWater, points, Triangulation(points, edges).Inside());
}

SurfaceMesh DeckSurface(const PavedArea& floor, const Terrain& terrain) {
  SurfaceMesh surface = {material::kBridge.name};
  std::set<std::pair<Vec3, Vec3>> sides;
  for (const Triangle& triangle : floor.triangles) {
    std::array<Vec3, 3> p;
    for (size_t i = 0; i < 3; ++i) p[i] = floor.points[triangle[i]];
    if (!IsWet(terrain, p[0].xy(), p[1].xy()) && !IsWet(terrain, p[1].xy(), p[2].xy()) &&
        !IsWet(terrain, p[2].xy(), p[0].xy())) {
      continue;
    }
    Triangle underside;
    for (size_t i = 0; i < 3; ++i) {
      if (sides.erase({p[Next(i, 3)], p[i]}) == 0) sides.emplace(p[i], p[Next(i, 3)]);
      underside[2 - i] = surface.Add(p[i] - Vec3{0, 0, kDeckDepth}, p[i].xy() / kBridgeTile.x);
    }
    surface.triangles.push_back(underside);
  }
  for (const auto& [a, b] : sides) {
    const auto foot = [&](Vec3 p, bool afloat) {
      return std::min(p.z - kDeckDepth, afloat ? p.z : terrain.WaterLevel(p.xy()) - kFooting);
    };
    const bool afloat = IsWet(terrain, a.xy()) && IsWet(terrain, b.xy());
    const Vec3 recess = {0, 0, kDeckRecess};
    surface.AddWall(a - recess, b - recess, foot(a, afloat), foot(b, afloat), kBridgeTile);
    // An abutment is also seen from under the deck.
    const Vec3 deck = {0, 0, kDeckDepth / 2};
    if (!afloat) surface.AddWall(b - deck, a - deck, foot(b, false), foot(a, false), kBridgeTile);
  }
  surface.Shade();
  return surface;
}

std::vector<Pier> PlacePiers(const Roadway& roadway, const Terrain& terrain) {
  std::vector<Pier> piers;
  constexpr double kSpan = 28;  // Metres, at least.
  const auto& stations = roadway.stations;
  double supported = -kSpan;
  for (size_t i = 0; i + 1 < stations.size(); ++i) {
    const Vec2 p = stations[i].at.xy();
    if (!IsWet(terrain, p)) supported = stations[i].along - kSpan / 2;
    if (stations[i].along - supported < kSpan) continue;
    supported = stations[i].along;
    const Vec2 along = Unit(stations[i + 1].at.xy() - p);
    const Vec2 side = Left(along) * (0.36 * roadway.width);
    const Vec2 cutwater = Left(along) * (0.36 * roadway.width + 1.5);
    piers.push_back({{p + along - side, p + along + side, p + cutwater, p - along + side,
                      p - along - side, p - cutwater},
                     terrain.WaterLevel(p) - kFooting,
                     stations[i].at.z - kDeckDepth / 2});
  }
  return piers;
}

void AddPier(const Pier& pier, MeshBuilder& mesh) {
  for (size_t i = 0; i < pier.plan.size(); ++i) {
    const Vec2 a = pier.plan[i];
    const Vec2 b = pier.plan[Next(i, pier.plan.size())];
    mesh.AddWall(material::kBridge.name, a, b, pier.foot, pier.top, {0, 0},
                 {Distance(a, b) / kBridgeTile.x, (pier.foot - pier.top) / kBridgeTile.y}, kWhite);
  }
}

}  // namespace citygen
