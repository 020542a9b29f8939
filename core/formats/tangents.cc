#include "core/formats/tangents.h"

namespace citygen {
namespace {

Vec3 Widen(const std::array<float, 3>& v) { return {v[0], v[1], v[2]}; }

}  // namespace

std::vector<std::array<float, 4>> Tangents(const MeshPart& part) {
  struct Frame {
    Vec3 along_u;
    Vec3 along_v;
  };
  std::vector<Frame> sums(part.vertices.size());
  for (size_t i = 0; i + 2 < part.indices.size(); i += 3) {
    const Vertex& a = part.vertices[part.indices[i]];
    const Vertex& b = part.vertices[part.indices[i + 1]];
    const Vertex& c = part.vertices[part.indices[i + 2]];
    const Vec3 ab = Widen(b.position) - Widen(a.position);
    const Vec3 ac = Widen(c.position) - Widen(a.position);
    const Vec2 uv_ab = {b.uv[0] - a.uv[0], b.uv[1] - a.uv[1]};
    const Vec2 uv_ac = {c.uv[0] - a.uv[0], c.uv[1] - a.uv[1]};
    const double sign = Cross(uv_ab, uv_ac) < 0 ? -1 : 1;
    for (size_t corner = i; corner < i + 3; ++corner) {
      Frame& sum = sums[part.indices[corner]];
      sum.along_u = sum.along_u + (ab * uv_ac.y - ac * uv_ab.y) * sign;
      sum.along_v = sum.along_v + (ac * uv_ab.x - ab * uv_ac.x) * sign;
    }
  }
  std::vector<std::array<float, 4>> tangents;
  tangents.reserve(sums.size());
  for (size_t i = 0; i < sums.size(); ++i) {
    const Vec3 normal = Widen(part.vertices[i].normal);
    Vec3 across = Cross(normal, sums[i].along_u);
    // Where the texture does not vary, any direction will do.
    if (Length(across) == 0) {
      across = Cross(normal, std::abs(normal.x) < 0.5 ? Vec3{1, 0, 0} : Vec3{0, 0, 1});
    }
    const Vec3 tangent = Unit(Cross(across, normal));
    tangents.push_back({static_cast<float>(tangent.x), static_cast<float>(tangent.y),
                        static_cast<float>(tangent.z),
                        Dot(across, sums[i].along_v) > 0 ? -1.0F : 1.0F});
  }
  return tangents;
}

}  // namespace citygen
