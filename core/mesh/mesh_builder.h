// Gathers faces given in the plan's coordinates into the mesh of one chunk.

#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "core/mesh/mesh.h"
#include "core/mesh/surface_mesh.h"

namespace citygen {

// Names of materials must outlive it.
class MeshBuilder {
 public:
  explicit MeshBuilder(Vec3 origin);
  ~MeshBuilder();

  // The surface must be shaded.
  void Add(const SurfaceMesh& surface);

  // An upright rectangle, seen from the right of the way from `a` to `b`. Its texture runs from
  // `uv_foot`, at the foot of `a`, to `uv_top`, at the top of `b`.
  void AddWall(std::string_view material, Vec2 a, Vec2 b, double foot, double top, Vec2 uv_foot,
               Vec2 uv_top, Colour colour);

  // The same round a ring. The texture of wall `i` runs to (`u_ends[i]`, `v_top`).
  void AddWalls(std::string_view material, std::span<const Vec2> ring, double foot, double top,
                Vec2 uv_foot, std::span<const double> u_ends, double v_top, Colour colour);

  // A flat convex face, anticlockwise from the front. Its texture, `tile` metres in size, runs
  // along the first edge and down the slope.
  void AddFace(std::string_view material, std::span<const Vec3> corners, Vec2 tile, Colour colour);

  // The same for a level face with a texture that has no pattern to distort. Its coordinates are
  // rounded, which makes them compress far better.
  void AddDeck(std::string_view material, std::span<const Vec2> corners, double z, Vec2 tile,
               Colour colour);

  void AddLine(std::string_view material, Vec3 a, Vec3 b, Colour colour);

  void AddInstance(const std::shared_ptr<const Prototype>& prototype, Vec3 at, double yaw,
                   double scale, Colour tint = kWhite);

  // Records that all triangles since the last such call are one building.
  void EndBuilding(uint64_t id);

  bool empty() const { return parts_.empty() && mesh_.instance_sets.empty(); }

  // Parts and instance sets are in the order of their first use.
  Mesh Finish() &&;

 private:
  // A part that is still growing, in memory that its thread keeps for the next.
  struct GrowingPart;
  static std::vector<std::unique_ptr<GrowingPart>>& SpareParts();

  GrowingPart& Part(std::string_view material);
  GrowingPart& FindPart(std::string_view material);
  std::array<float, 3> Local(Vec3 p) const;

  Mesh mesh_;
  std::vector<std::unique_ptr<GrowingPart>> parts_;
  GrowingPart* latest_ = nullptr;
};

}  // namespace citygen
