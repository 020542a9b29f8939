#include "core/mesh/surface_mesh.h"

#include "core/geometry/predicates.h"

namespace citygen {

void SurfaceMesh::AddWall(Vec3 a, Vec3 b, double foot_a, double foot_b, Vec2 tile) {
  const double length = Distance(a.xy(), b.xy());
  const auto corner = [&](Vec2 p, double along, double z) {
    return Add(At(p, z), {along / tile.x, -z / tile.y});
  };
  const uint32_t first = corner(a.xy(), 0, foot_a);
  corner(b.xy(), length, foot_b);
  corner(b.xy(), length, b.z);
  corner(a.xy(), 0, a.z);
  AddQuad(first, first + 1, first + 2, first + 3);
}

Vec3 CoarseNormal(Vec3 normal) {
  constexpr double kSteps = 14;
  const Vec3 steps = normal * kSteps;
  return Unit(Vec3{RoundToWhole(steps.x), RoundToWhole(steps.y), RoundToWhole(steps.z)});
}

[[gnu::flatten]] void SurfaceMesh::Coarsen(double uv_steps) {
  for (Point& p : points) {
    p.normal = CoarseNormal(p.normal);
    if (uv_steps > 0)
      p.uv = Vec2{RoundToWhole(p.uv.x * uv_steps), RoundToWhole(p.uv.y * uv_steps)} / uv_steps;
  }
}

[[gnu::flatten]] void SurfaceMesh::Shade() {
  const auto face_normal = [this](const Triangle& t) {
    return Cross(points[t[1]].at - points[t[0]].at, points[t[2]].at - points[t[0]].at);
  };
  // Summed on a lattice, so that the order of the triangles does not matter.
  const auto rounded = [](double value) { return RoundToWhole(value * 0x1p20); };
  for (Point& p : points) p.at.z = Snap(p.at.z);
  bool gentle = true;
  for (const Triangle& t : triangles) {
    const Vec3 normal = face_normal(t);
    const double level = normal.z * normal.z / (Dot(normal, normal) + 1e-30);
    gentle &= (level > 0.75) & (normal.z > 0);
    // A steep sliver in a floor must not darken its neighbours.
    const Vec3 share = normal * (0.01 + level);
    const Vec3 whole = {rounded(share.x), rounded(share.y), rounded(share.z)};
#pragma GCC unroll 3
    for (const uint32_t corner : t) points[corner].normal = points[corner].normal + whole;
  }
  for (Point& p : points) p.normal = Unit(p.normal);
  // Where all face within 30 degrees of up, so do their sums.
  if (gentle) return;
  for (Triangle& t : triangles) {
    const Vec3 normal = face_normal(t);
    const double agreement =
        Dot(normal, points[t[0]].normal + points[t[1]].normal + points[t[2]].normal);
    if (agreement > 0 && agreement * agreement > 0.1 * Dot(normal, normal)) continue;
    for (uint32_t& corner : t) {
      Point own = points[corner];
      own.normal = Unit(normal);
      corner = points.size();
      points.push_back(own);
    }
  }
}

std::span<const uint32_t> NumberByFirstUse(std::span<Triangle> triangles, size_t count) {
  thread_local std::vector<uint32_t> numbers;  // All UINT32_MAX between calls.
  thread_local std::vector<uint32_t> formers;
  if (numbers.size() < count) {
    numbers.resize(count, UINT32_MAX);
    formers.resize(count + 1);
  }
  uint32_t* const number_of = numbers.data();
  uint32_t* const former = formers.data();
  uint32_t used = 0;
  for (Triangle& triangle : triangles) {
#pragma GCC unroll 3
    for (uint32_t& corner : triangle) {
      former[used] = corner;
      corner = number_of[corner] = std::min(number_of[corner], used);
      used += corner == used;
    }
  }
  for (uint32_t i = 0; i < used; ++i) number_of[former[i]] = UINT32_MAX;
  return {former, used};
}

}  // namespace citygen
