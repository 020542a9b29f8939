// How ground looks.

#include "core/geometry/noise.h"
#include "core/materials/catalog.h"
#include "core/parcels/ground.h"

namespace citygen {

void Weather(SurfaceMesh& grass, bool open) {
  constexpr Key kPatches = Key().With("patches");
  for (SurfaceMesh::Point& p : grass.points) {
    const double bare = std::clamp((0.88 - p.normal.z) / 0.2, 0.0, 1.0);
    const double lush = open ? std::clamp(0.4 + Noise(kPatches, p.at.xy() / 330), 0.0, 1.0) : 0;
    const auto channel = [&](double in_patch, double when_bare) {
      return static_cast<uint8_t>(Lerp(Lerp(255, in_patch, lush), when_bare, bare)) | 3;
    };
    p.colour = {static_cast<uint8_t>(channel(165, 255)), static_cast<uint8_t>(channel(215, 150)),
                static_cast<uint8_t>(channel(185, 255)), 255};
  }
}

SurfaceMesh BankSurface(const Ground& ground, const Terrain& terrain) {
  constexpr Vec2 kBridgeTile = {material::kBridge.width, material::kBridge.height};
  SurfaceMesh surface = {material::kBridge.name};
  for (const auto [from, to] : ground.banks()) {
    const Vec3 a = ground.points()[from];
    const Vec3 b = ground.points()[to];
    surface.AddWall(a, b, terrain.WaterLevel(a.xy()) - 1, terrain.WaterLevel(b.xy()) - 1,
                    kBridgeTile);
  }
  surface.Shade();
  return surface;
}

}  // namespace citygen
