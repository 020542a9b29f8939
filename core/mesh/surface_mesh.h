#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "core/geometry/triangulation.h"
#include "core/mesh/mesh.h"

namespace citygen {

// A smoothly shaded surface of one material, in the plan's coordinates and not yet part of a chunk.
struct SurfaceMesh {
  struct Point {
    Vec3 at;
    Vec2 uv;
    Colour colour = kWhite;
    Vec3 normal;  // Set by Shade.
  };

  uint32_t Add(Vec3 at, Vec2 uv, Colour colour = kWhite) {
    points.push_back({at, uv, colour});
    return points.size() - 1;
  }

  // Anticlockwise.
  void AddQuad(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    triangles.push_back({a, b, c});
    triangles.push_back({a, c, d});
  }

  // An upright face under the edge from `a` to `b`, seen from the edge's right.
  void AddWall(Vec3 a, Vec3 b, double foot_a, double foot_b, Vec2 tile);

  // Puts heights on the lattice and works out normals. A triangle that would be lit from behind
  // gets points of its own.
  void Shade();

  // Rounds normals, and texture coordinates to `uv_steps` in a tile if that is not 0. It suits
  // nearly flat surfaces, and makes them compress better.
  void Coarsen(double uv_steps = 0);

  std::string_view material;
  std::vector<Point> points;
  std::vector<Triangle> triangles;
};

// One of the few unit vectors that Coarsen leaves.
Vec3 CoarseNormal(Vec3 normal);

// Renumbers corners, which are below `count`, in the order of their first use. Returns the former
// number of each, which lasts until this thread's next call. Points that are not used cost nothing.
std::span<const uint32_t> NumberByFirstUse(std::span<Triangle> triangles, size_t count);

}  // namespace citygen
