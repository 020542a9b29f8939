// The graded surface inside a block's footpath: it meets the footpath and the shore exactly, and
// follows the terrain further in.

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/geometry/triangulation.h"
#include "core/streets/paving.h"
#include "core/terrain/terrain.h"

namespace citygen {

class Ground {
 public:
  Ground() = default;

  // It covers what the rims enclose, or what they leave of `horizon`, less `wet`. Like the
  // footpath, it lies `lift` metres above the terrain. Its inner points are at least
  // `least_spacing` metres apart, which is 0 or a power of two.
  Ground(std::span<const Rim> rims, const std::optional<Box>& horizon, std::span<const Ring> wet,
         const Terrain& terrain, double lift, double least_spacing = 0);

  // Empty off the ground. `hint` is as in Triangulation::Find.
  std::optional<double> HeightAt(Vec2 p, int& hint) const;

  const std::vector<Vec3>& points() const { return points_; }
  std::vector<Triangle> Triangles() const { return triangulation_.Inside(); }
  std::vector<Hinge> Hinges() const { return triangulation_.Hinges(); }
  // False if its rims were tangled, and it fills their outline.
  bool sound() const { return sound_; }

  // Edges where the ground ends above water, with the ground to their left.
  const std::vector<DirectedEdge>& banks() const { return banks_; }

 private:
  void AddShoredRings(std::span<const Rim> rims, std::span<const Ring> dry, const Terrain& terrain,
                      std::vector<DirectedEdge>& edges);

  std::vector<Vec3> points_;
  std::vector<DirectedEdge> banks_;
  Triangulation triangulation_;
  bool sound_ = true;
};

// The points of a square grid through the plan's origin that lie inside the rings.
std::vector<Vec2> GridInside(std::span<const Ring> rings, double spacing);

}  // namespace citygen
