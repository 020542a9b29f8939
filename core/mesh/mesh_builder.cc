#include "core/mesh/mesh_builder.h"

#include "core/geometry/predicates.h"

namespace citygen {
namespace {

std::array<float, 3> InGltfAxes(Vec3 v) {
  return {static_cast<float>(v.x), static_cast<float>(v.z), static_cast<float>(0 - v.y)};
}

std::array<float, 2> Floats(Vec2 v) { return {static_cast<float>(v.x), static_cast<float>(v.y)}; }

// Whole tiles to take from texture coordinates near `uv`, so that floats can hold them.
Vec2 TilesNear(Vec2 uv) {
  constexpr double kStep = 16;
  return {RoundToWhole(uv.x / kStep) * kStep, RoundToWhole(uv.y / kStep) * kStep};
}

template <typename T, size_t N>
void Append(std::vector<T>& to, const T (&values)[N]) {
  to.insert(to.end(), values, values + N);
}

}  // namespace

MeshPart& MeshBuilder::Part(std::string_view material) {
  for (size_t i = 0; i < names_.size(); ++i) {
    if (names_[i].data() == material.data() && names_[i].size() == material.size())
      return mesh_.parts[i];
  }
  for (MeshPart& part : mesh_.parts) {
    if (part.material == material) return part;
  }
  names_.push_back(material);
  constexpr size_t kUsualVertices = 512;
  MeshPart& part = mesh_.parts.emplace_back();
  part.material = material;
  part.vertices.reserve(kUsualVertices);
  part.indices.reserve(2 * kUsualVertices);
  claimed_.push_back(0);
  return part;
}

std::array<float, 3> MeshBuilder::Local(Vec3 p) const { return InGltfAxes(p - mesh_.origin); }

void MeshBuilder::Add(const Sheet& sheet) {
  if (sheet.triangles.empty()) return;
  MeshPart& part = Part(sheet.material);
  const Vec2 tiles = TilesNear(sheet.points[sheet.triangles[0][0]].uv);
  // Vertices in the order of their first use compress best, and unused ones drop out.
  std::vector<uint32_t> vertex_of(sheet.points.size(), UINT32_MAX);
  for (const Triangle& triangle : sheet.triangles) {
    for (const uint32_t corner : triangle) {
      if (vertex_of[corner] == UINT32_MAX) {
        const Sheet::Point& p = sheet.points[corner];
        vertex_of[corner] = part.vertices.size();
        part.vertices.push_back(
            {Local(p.at), InGltfAxes(p.normal), Floats(p.uv - tiles), p.colour});
      }
      part.indices.push_back(vertex_of[corner]);
    }
  }
}

void MeshBuilder::AddWall(std::string_view material, Vec2 a, Vec2 b, double foot, double top,
                          Vec2 uv_foot, Vec2 uv_top, Colour colour) {
  MeshPart& part = Part(material);
  const uint32_t first = part.vertices.size();
  const auto normal = InGltfAxes(At(Left(Unit(a - b)), 0));
  // Ending where the next wall starts, a ring of walls steps once for each, which compresses well.
  Append(part.vertices, {{Local(At(a, top)), normal, Floats({uv_foot.x, uv_top.y}), colour},
                         {Local(At(a, foot)), normal, Floats(uv_foot), colour},
                         {Local(At(b, foot)), normal, Floats({uv_top.x, uv_foot.y}), colour},
                         {Local(At(b, top)), normal, Floats(uv_top), colour}});
  Append(part.indices, {first, first + 1, first + 2, first, first + 2, first + 3});
}

void MeshBuilder::AddDeck(std::string_view material, std::span<const Vec2> corners, double z,
                          Vec2 tile, Colour colour) {
  constexpr double kStepsPerTile = 4;
  MeshPart& part = Part(material);
  const uint32_t first = part.vertices.size();
  const Vec2 along = Unit(corners[1] - corners[0]) * kStepsPerTile;
  const Vec2 u = along / tile.x;
  const Vec2 v = -Left(along) / tile.y;
  for (uint32_t i = 0; i < corners.size(); ++i) {
    const Vec2 offset = corners[i] - corners[0];
    const Vec2 steps = {RoundToWhole(Dot(offset, u)), RoundToWhole(Dot(offset, v))};
    Append(part.vertices,
           {{Local(At(corners[i], z)), {0, 1, 0}, Floats(steps / kStepsPerTile), colour}});
    if (i >= 2) Append(part.indices, {first, first + i - 1, first + i});
  }
}

void MeshBuilder::AddFace(std::string_view material, std::span<const Vec3> corners, Vec2 tile,
                          Colour colour) {
  MeshPart& part = Part(material);
  const uint32_t first = part.vertices.size();
  Vec3 normal;
  for (uint32_t i = 2; i < corners.size(); ++i) {
    normal = normal + Cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
    for (const uint32_t corner : {0U, i - 1, i}) part.indices.push_back(first + corner);
  }
  normal = Unit(normal);
  const Vec3 along = Unit(corners[1] - corners[0]);
  const Vec3 u = along * (1 / tile.x);
  const Vec3 v = Cross(along, normal) * (1 / tile.y);
  for (const Vec3 p : corners) {
    const Vec3 offset = p - corners[0];
    part.vertices.push_back(
        {Local(p), InGltfAxes(normal), Floats({Dot(offset, u), Dot(offset, v)}), colour});
  }
}

void MeshBuilder::AddLine(std::string_view material, Vec3 a, Vec3 b, Colour colour) {
  MeshPart& part = Part(material);
  part.lines = true;
  for (const Vec3 end : {a, b}) {
    part.indices.push_back(part.vertices.size());
    part.vertices.push_back({Local(end), {0, 1, 0}, {0, 0}, colour});
  }
}

void MeshBuilder::AddInstance(const std::shared_ptr<const Prototype>& prototype, Vec3 at,
                              double yaw, double scale, Colour tint) {
  auto& sets = mesh_.instance_sets;
  auto set = std::ranges::find(sets, prototype, &InstanceSet::prototype);
  if (set == sets.end()) set = sets.insert(set, {prototype, {}});
  set->instances.push_back({Local(at), static_cast<float>(yaw), static_cast<float>(scale), tint});
}

void MeshBuilder::EndBuilding(uint64_t id) {
  for (uint32_t part = 0; part < claimed_.size(); ++part) {
    const uint32_t end = mesh_.parts[part].indices.size();
    if (end == claimed_[part]) continue;
    mesh_.buildings.push_back({id, part, claimed_[part], end - claimed_[part]});
    claimed_[part] = end;
  }
}

Mesh MeshBuilder::Finish() && {
  // Unlike shrink_to_fit, a copy moves these with memcpy.
  for (MeshPart& part : mesh_.parts) part = MeshPart(part);
  return std::move(mesh_);
}

}  // namespace citygen
