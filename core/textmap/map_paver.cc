#include "core/textmap/map_paver.h"

#include <array>

#include "core/geometry/predicates.h"

namespace citygen {

SurfaceMesh& MapPaver::SurfaceOf(const MaterialSpec& material) {
  const auto found = std::ranges::find(surfaces_, material.name, &SurfaceMesh::material);
  return found != surfaces_.end() ? *found : surfaces_.emplace_back(SurfaceMesh{material.name});
}

void MapPaver::AddFan(const MaterialSpec& material, std::span<const Vec2> corners, double z,
                      Colour colour) {
  SurfaceMesh& surface = SurfaceOf(material);
  const uint32_t first = surface.points.size();
  for (const Vec2 corner : corners) {
    const Vec2 p = Snap(corner);
    const uint32_t last =
        surface.Add(At(p, z), {p.x / material.width, -p.y / material.height}, colour);
    if (last >= first + 2) surface.triangles.push_back({first, last - 1, last});
  }
}

void MapPaver::AddBox(const MaterialSpec& material, const Box& box, double z, Colour colour) {
  AddFan(material,
         std::array{box.min, Vec2{box.max.x, box.min.y}, box.max, Vec2{box.min.x, box.max.y}}, z,
         colour);
}

void MapPaver::AddLane(const MaterialSpec& material, Vec3 from, Vec3 to, double across,
                       double u_from, double u_to) {
  SurfaceMesh& surface = SurfaceOf(material);
  const Vec2 right = Left(Unit(from.xy() - to.xy())) * across;
  const uint32_t first = surface.Add(At(Snap(from.xy() + right), from.z), {u_from, 1});
  surface.Add(At(Snap(to.xy() + right), to.z), {u_to, 1});
  surface.Add(At(Snap(to.xy()), to.z), {u_to, 0});
  surface.Add(At(Snap(from.xy()), from.z), {u_from, 0});
  surface.AddQuad(first, first + 1, first + 2, first + 3);
}

void MapPaver::AddWall(const MaterialSpec& material, Vec2 a, Vec2 b, double foot, double top) {
  SurfaceOf(material).AddWall(At(Snap(a), top), At(Snap(b), top), foot, foot,
                              {material.width, material.height});
}

std::vector<SurfaceMesh> MapPaver::Finish() && {
  for (SurfaceMesh& surface : surfaces_) surface.Shade();
  return std::move(surfaces_);
}

}  // namespace citygen
