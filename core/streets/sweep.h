// Sweeps the raised strips of roads' cross-sections along a band.

#pragma once

#include <span>
#include <vector>

#include "core/materials/catalog.h"
#include "core/mesh/sheet.h"
#include "core/streets/band.h"

namespace citygen {

class Sweep {
 public:
  // Medians run past `side_streets`; other strips leave a gap for them.
  Sweep(const Band& band, std::span<const Vec2> side_streets);

  // If anything is raised on the band's strip, adds that to this sweep's sheets and the road round
  // it to `road`, whose texture is `tile_length` metres long.
  bool Add(size_t strip, Sheet& road, double tile_length);

  // Shaded.
  void MoveTo(std::vector<Sheet>& sheets);

 private:
  bool Has(size_t strip, size_t part) const;
  bool Continues(size_t strip, size_t other, size_t part) const;
  void Raise(const std::array<Vec3, 4>& foot, const RaisedStrip& part, std::array<bool, 4> sides);

  const Band& band_;
  std::span<const Vec2> side_streets_;
  Sheet grass_ = {material::kGrass.name};
  Sheet paving_ = {material::kPaving.name};
  Sheet kerbs_ = {material::kKerb.name};
};

}  // namespace citygen
