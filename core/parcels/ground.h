// The graded surface inside a block's footpath: it meets the footpath and the shore exactly, and
// follows the terrain further in.

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/geometry/tiles.h"
#include "core/geometry/triangulation.h"
#include "core/mesh/surface_mesh.h"
#include "core/streets/paving.h"
#include "core/streets/rim_index.h"
#include "core/terrain/terrain.h"

namespace citygen {

// Metres, at least, from a footpath to natural ground.
inline constexpr double kGradingWidth = 13;

inline constexpr size_t kBytesPerGroundPoint = 120;  // With its triangles; roughly.

class Ground {
 public:
  Ground() = default;

  // It covers what the rims enclose, less `wet`. Like the footpath, it lies `lift` metres above the
  // terrain. Its inner points are at least `least_spacing` metres apart, which is 0 or a power of
  // two.
  Ground(std::span<const Rim> rims, std::span<const Ring> wet, const Terrain& terrain, double lift,
         double least_spacing = 0);

  // The same for what the rims leave of a tile. They and `wet` must be true to kGradingWidth beyond
  // it. Its edge is then that of the next tile, point for point, whatever their spacings.
  Ground(Tile tile, std::span<const Rim> rims, std::span<const Ring> wet, const Terrain& terrain,
         double lift, double least_spacing);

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
  // `height` gives those of points that are not on a rim.
  void AddClippedRings(const RimIndex& rims, std::span<const Ring> rings,
                       absl::FunctionRef<double(Vec2)> height, std::vector<DirectedEdge>& edges);
  void FindBanks(const RimIndex& rims, const Terrain& terrain, std::span<const DirectedEdge> edges);
  void Fill(std::span<const Ring> rings, std::span<const DirectedEdge> edges, double spacing,
            const Terrain& terrain, double lift);

  std::vector<Vec3> points_;
  std::vector<DirectedEdge> banks_;
  Triangulation triangulation_;
  bool sound_ = true;
};

// Shaded. The walls where the ground ends above water.
SurfaceMesh BankSurface(const Ground& ground, const Terrain& terrain);

// Tints shaded grass: steep ground shows bare earth, and `open` country is patchy.
void Weather(SurfaceMesh& grass, bool open);

// The points of a square grid through the plan's origin that lie inside the rings.
std::vector<Vec2> GridInside(std::span<const Ring> rings, double spacing);

}  // namespace citygen
