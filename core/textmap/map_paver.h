// Gathers the level faces and upright walls of a text map into one surface for each material.

#pragma once

#include <span>
#include <vector>

#include "core/materials/catalog.h"
#include "core/mesh/surface_mesh.h"

namespace citygen {

class MapPaver {
 public:
  // A fan round the first corner, anticlockwise, with a texture that lies flat on the plan.
  void AddFan(const MaterialSpec& material, std::span<const Vec2> corners, double z,
              Colour colour = kWhite);
  void AddBox(const MaterialSpec& material, const Box& box, double z, Colour colour = kWhite);

  // Half a carriageway, from its centre line to `across` on the right of that. Its texture repeats
  // from `u_from` to `u_to`.
  void AddLane(const MaterialSpec& material, Vec3 from, Vec3 to, double across, double u_from,
               double u_to);

  // Seen from the right of the way from `a` to `b`.
  void AddWall(const MaterialSpec& material, Vec2 a, Vec2 b, double foot, double top);

  std::vector<SurfaceMesh> Finish() &&;

 private:
  SurfaceMesh& SurfaceOf(const MaterialSpec& material);

  std::vector<SurfaceMesh> surfaces_;
};

}  // namespace citygen
