// What someone looks at, checked and ready to be asked about places.

#pragma once

#include <array>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/chunks/lod.h"
#include "core/geometry/vec.h"
#include "core/terrain/terrain.h"

namespace citygen {
namespace v1 {
class Viewport;
class Window;
}  // namespace v1

// INVALID_ARGUMENT unless it has an area and lies within the plan.
absl::StatusOr<Box> CheckWindow(const v1::Window& window);

class Viewport {
 public:
  // INVALID_ARGUMENT names the field that is wrong.
  static absl::StatusOr<Viewport> From(const v1::Viewport& message);

  // Holds all that can be seen.
  const Box& bounds() const { return bounds_; }

  // Metres to the land in `box`; nothing if neither it nor anything on it can be in view.
  std::optional<double> DistanceTo(const Box& box, const Terrain& terrain) const;

  Lod LodAt(double distance) const;

 private:
  Box bounds_;
  Vec2 centre_;
  std::optional<double> height_;  // Of the eye.
  double radius_ = kInfinity;
  std::vector<Vec3> sides_;  // The frustum's inward normals.
  std::array<double, 2> lod_distances_ = {kInfinity, kInfinity};
};

}  // namespace citygen
