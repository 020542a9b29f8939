#include "core/parcels/footpath.h"

#include "core/geometry/offset.h"
#include "core/geometry/predicates.h"
#include "core/materials/catalog.h"
#include "core/streets/road_mesh.h"
#include "core/streets/road_profile.h"

namespace citygen {

std::vector<Polygon> InsideFootpath(const BlockOutline& outline, double width) {
  constexpr double kSmallestInterior = 1;  // Square metres; less is part of the footpath.
  std::vector<Polygon> inside = Inset(outline.corners, width);
  std::erase_if(inside, [](const Polygon& p) { return Area(p[0]) < kSmallestInterior; });
  return inside;
}

PavedArea PaveFootpath(std::span<const Rim> kerbs, std::span<const Ring> inside, double width,
                       double height) {
  std::vector<Rail> rails;
  for (const Rim& kerb : kerbs) {
    Rail& rail = rails.emplace_back();
    rail.reserve(kerb.size());
    for (const Vec3& p : kerb) rail.push_back({At(p.xy(), Snap(p.z + height)), p.xy()});
  }
  // Far enough for corners, but never across a street.
  PavedArea paving = Pave(rails, inside, width + std::min(width, 2.8) + 0.1);
  // All of it is paved alike, and these would take more memory than the rest.
  paving.strips = std::vector<PavedArea::Strip>();
  paving.plate_ends.clear();
  return paving;
}

void AddParapet(Vec3 a, Vec3 b, const Terrain& terrain, SurfaceMesh& surface) {
  if (!IsWet(terrain, a.xy(), b.xy())) return;
  constexpr double kParapetHeight = 1;
  constexpr Vec2 kTile = {material::kBridge.width, material::kBridge.height};
  const Vec3 up = {0, 0, kParapetHeight};
  const Vec3 in = At(Left(Unit(a.xy() - b.xy())) * 0.3, 0);
  surface.AddWall(b + up, a + up, b.z - kDeckRecess, a.z - kDeckRecess, kTile);
  surface.AddWall(a + in + up, b + in + up, a.z, b.z, kTile);
  const uint32_t first = surface.points.size();
  for (const Vec3 p : {a + in, b + in, b, a}) surface.Add(p + up, p.xy() / kTile.x);
  surface.AddQuad(first, first + 1, first + 2, first + 3);
}

}  // namespace citygen
