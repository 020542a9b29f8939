#include "core/chunks/ground_thinning.h"

#include <cmath>
#include <set>

#include "core/geometry/polygon.h"
#include "core/materials/catalog.h"

namespace citygen {

bool IsThinned(const SurfaceMesh& surface, Lod lod) {
  return lod != Lod::kFull && surface.material == material::kGrass.name;
}

SurfaceMesh Thinned(const SurfaceMesh& surface, Lod lod) {
  std::set<std::pair<uint32_t, uint32_t>> outline;
  for (const Triangle& triangle : surface.triangles) {
    for (size_t i = 0; i < 3; ++i) {
      const uint32_t from = triangle[i];
      const uint32_t to = triangle[Next(i, 3)];
      if (outline.erase({to, from}) == 0) outline.emplace(from, to);
    }
  }

  SurfaceMesh thinned = {surface.material};
  std::vector<Vec3> places;
  std::vector<uint32_t> kept(surface.points.size(), UINT32_MAX);
  const auto keep = [&](uint32_t point) {
    if (kept[point] == UINT32_MAX) {
      kept[point] = places.size();
      places.push_back(surface.points[point].at);
      thinned.points.push_back(surface.points[point]);
    }
    return kept[point];
  };
  std::vector<DirectedEdge> edges;
  edges.reserve(outline.size());
  for (const auto& [from, to] : outline) edges.push_back({keep(from), keep(to)});
  const double spacing = GroundSpacing(lod);
  for (uint32_t point = 0; point < surface.points.size(); ++point) {
    const Vec3 at = surface.points[point].at;
    if (std::fmod(at.x, spacing) == 0 && std::fmod(at.y, spacing) == 0) keep(point);
  }
  thinned.triangles = Triangulation(places, edges).Inside();
  return thinned;
}

}  // namespace citygen
