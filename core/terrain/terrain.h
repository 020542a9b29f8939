// The natural land and water under a city, before any cutting and filling.

#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "core/geometry/key.h"
#include "core/geometry/vec.h"

namespace citygen {

// Immutable, and defined over the whole plane. Land is under water exactly where Height is less
// than WaterLevel; both are continuous.
class Terrain {
 public:
  virtual ~Terrain() = default;

  virtual double Height(Vec2 p) const = 0;

  virtual bool has_water() const { return false; }

  // Meaningful only with water.
  virtual double WaterLevel(Vec2 /*p*/) const { return -kInfinity; }

  // Whether Height is the same everywhere.
  virtual bool is_flat() const { return false; }

  // Bytes of samples.
  virtual size_t MemoryUsed() const { return 0; }

  // Equal for terrains that are the same.
  virtual Key key() const = 0;
};

}  // namespace citygen
