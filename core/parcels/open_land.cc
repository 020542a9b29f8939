#include "core/parcels/open_land.h"

#include "core/geometry/clip.h"
#include "core/geometry/tiled_rings.h"
#include "core/materials/catalog.h"
#include "core/streets/cell_boundary.h"
#include "core/streets/road_mesh.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

// A point on the edge knows only its own tile's triangles, so both tiles ask the terrain instead.
void ShadeEdge(const Terrain& terrain, SurfaceMesh& grass) {
  constexpr double kReach = 24;         // Metres.
  constexpr double kLeastCosine = 0.7;  // To each triangle that has the point.
  std::vector<std::optional<Vec3>> normals(grass.points.size());
  for (size_t i = 0; i < normals.size(); ++i) {
    const Vec2 p = grass.points[i].at.xy();
    if (std::fmod(p.x, kTileSize) != 0 && std::fmod(p.y, kTileSize) != 0) continue;
    normals[i] = Unit(At(-Gradient(terrain, p, kReach), 1));
  }
  for (const Triangle& t : grass.triangles) {
    if (!normals[t[0]] && !normals[t[1]] && !normals[t[2]]) continue;
    const Vec3 a = grass.points[t[0]].at;
    const Vec3 face = Unit(Cross(grass.points[t[1]].at - a, grass.points[t[2]].at - a));
    for (const uint32_t corner : t) {
      if (normals[corner] && Dot(*normals[corner], face) < kLeastCosine) normals[corner].reset();
    }
  }
  for (size_t i = 0; i < normals.size(); ++i) {
    grass.points[i].normal = normals[i].value_or(grass.points[i].normal);
  }
}

}  // namespace

OpenLand MakeOpenLand(Tile tile, const std::vector<Rim>& footpath_rims,
                      const std::vector<Rim>& centre_lines, const Terrain& terrain, double lift,
                      double least_spacing) {
  const std::vector<Ring> wet = WetArea(terrain, tile.bounds().Grown(kGradingWidth));
  OpenLand land = {Ground(tile, footpath_rims, wet, terrain, lift, least_spacing)};
  if (!wet.empty())
    land.water = Intersect(RingsOf(LeftBy(centre_lines, RingOf(tile.bounds()))), wet);
  return land;
}

std::vector<SurfaceMesh> OpenLandSurfaces(const OpenLand& land, const Terrain& terrain) {
  SurfaceMesh grass = FlatSurface(material::kGrass, land.ground.points(), land.ground.Triangles());
  ShadeEdge(terrain, grass);
  Weather(grass, true);
  std::vector<SurfaceMesh> surfaces;
  surfaces.push_back(std::move(grass));
  surfaces.push_back(BankSurface(land.ground, terrain));
  surfaces.push_back(WaterSurface(land.water, terrain));
  return surfaces;
}

}  // namespace citygen
