// Sweeps the raised strips of roads' cross-sections along a paving.

#pragma once

#include <span>
#include <vector>

#include "core/materials/catalog.h"
#include "core/mesh/surface_mesh.h"
#include "core/streets/paving.h"

namespace citygen {

class Sweep {
 public:
  // Medians run past `side_streets`; other strips leave a gap for them.
  Sweep(const PavedArea& paving, std::span<const Vec2> side_streets);

  // If anything is raised on the paving's strip, adds that to this sweep's surfaces and the road
  // round it to `road`, whose texture is `tile_length` metres long.
  bool Add(size_t strip, SurfaceMesh& road, double tile_length);

  // Shaded.
  void MoveTo(std::vector<SurfaceMesh>& surfaces);

 private:
  bool Has(size_t strip, size_t part) const;
  bool Continues(size_t strip, size_t other, size_t part) const;
  void Raise(const std::array<Vec3, 4>& foot, const RaisedStrip& part, std::array<bool, 4> sides);

  const PavedArea& paving_;
  std::span<const Vec2> side_streets_;
  SurfaceMesh grass_ = {material::kGrass.name};
  SurfaceMesh slabs_ = {material::kPaving.name};
  SurfaceMesh kerbs_ = {material::kKerb.name};
};

}  // namespace citygen
