#include "core/mesh/mesh_builder.h"

#include <cstring>
#include <numeric>
#include <utility>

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

// Grows without clearing what it adds.
template <typename T>
struct Buffer {
  T* Extend(size_t count) {
    size += count;
    if (size > room.size()) room.resize(size + size / 2);
    return &room[size - count];
  }
  std::vector<T> Copy() const { return {room.begin(), room.begin() + size}; }

  std::vector<T> room;
  size_t size = 0;
};

}  // namespace

struct MeshBuilder::Draft {
  // Adds a fan of triangles, and returns its corners to be filled in.
  Vertex* AddFan(uint32_t corners) {
    const uint32_t first = vertices.size;
    Triangle* fan = triangles.Extend(corners - 2);
    for (uint32_t i = 2; i < corners; ++i) fan[i - 2] = {first, first + i - 1, first + i};
    return vertices.Extend(corners);
  }

  std::string_view material;
  Buffer<Vertex> vertices;
  Buffer<Triangle> triangles;  // None for lines.
  size_t claimed = 0;          // Triangles that belong to buildings.
};

std::vector<std::unique_ptr<MeshBuilder::Draft>>& MeshBuilder::SpareDrafts() {
  thread_local std::vector<std::unique_ptr<Draft>> spare;
  return spare;
}

MeshBuilder::MeshBuilder(Vec3 origin) { mesh_.origin = origin; }

MeshBuilder::~MeshBuilder() {
  constexpr size_t kMostKeptVertices = 1 << 15;
  for (; !drafts_.empty(); drafts_.pop_back()) {
    if (drafts_.back()->vertices.room.size() <= kMostKeptVertices)
      SpareDrafts().push_back(std::move(drafts_.back()));
  }
}

inline MeshBuilder::Draft& MeshBuilder::Part(std::string_view material) {
  const bool same = latest_ != nullptr && latest_->material.data() == material.data() &&
                    latest_->material.size() == material.size();
  return same ? *latest_ : *(latest_ = &FindPart(material));
}

MeshBuilder::Draft& MeshBuilder::FindPart(std::string_view material) {
  // Most callers give the very same characters again.
  for (const auto& draft : drafts_) {
    if (draft->material.data() == material.data() && draft->material.size() == material.size())
      return *draft;
  }
  for (const auto& draft : drafts_) {
    if (draft->material == material) return *draft;
  }
  auto& spare = SpareDrafts();
  if (spare.empty()) spare.push_back(std::make_unique<Draft>());
  Draft& draft = *drafts_.emplace_back(std::move(spare.back()));
  spare.pop_back();
  draft.material = material;
  draft.vertices.size = draft.triangles.size = draft.claimed = 0;
  return draft;
}

std::array<float, 3> MeshBuilder::Local(Vec3 p) const { return InGltfAxes(p - mesh_.origin); }

void MeshBuilder::Add(const Sheet& sheet) {
  if (sheet.triangles.empty()) return;
  Draft& part = Part(sheet.material);
  const Vec2 tiles = TilesNear(sheet.points[sheet.triangles[0][0]].uv);
  const std::span added(part.triangles.Extend(sheet.triangles.size()), sheet.triangles.size());
  std::ranges::copy(sheet.triangles, added.begin());
  // Vertices in the order of their first use compress best, and unused ones drop out.
  const std::span<const uint32_t> used = NumberByFirstUse(added, sheet.points.size());
  const uint32_t first = part.vertices.size;
  for (Triangle& t : added) t = {first + t[0], first + t[1], first + t[2]};
  Vertex* vertex = part.vertices.Extend(used.size());
  for (const uint32_t point : used) {
    const Sheet::Point& p = sheet.points[point];
    *vertex++ = {Local(p.at), InGltfAxes(p.normal), Floats(p.uv - tiles), p.colour};
  }
}

void MeshBuilder::AddWall(std::string_view material, Vec2 a, Vec2 b, double foot, double top,
                          Vec2 uv_foot, Vec2 uv_top, Colour colour) {
  const auto normal = InGltfAxes(At(Left(Unit(a - b)), 0));
  const auto [ax, high, az] = Local(At(a, top));
  const auto [bx, low, bz] = Local(At(b, foot));
  const auto [ua, v_low] = Floats(uv_foot);
  const auto [ub, v_high] = Floats(uv_top);
  // Ending where the next wall starts, a ring of walls steps once for each, which compresses well.
  Vertex* corner = Part(material).AddFan(4);
  corner[0] = {{ax, high, az}, normal, {ua, v_high}, colour};
  corner[1] = {{ax, low, az}, normal, {ua, v_low}, colour};
  corner[2] = {{bx, low, bz}, normal, {ub, v_low}, colour};
  corner[3] = {{bx, high, bz}, normal, {ub, v_high}, colour};
}

void MeshBuilder::AddDeck(std::string_view material, std::span<const Vec2> corners, double z,
                          Vec2 tile, Colour colour) {
  constexpr double kStepsPerTile = 4;
  Vertex* vertices = Part(material).AddFan(corners.size());
  const Vec2 along = Unit(corners[1] - corners[0]) * kStepsPerTile;
  const Vec2 u = along / tile.x;
  const Vec2 v = -Left(along) / tile.y;
  for (uint32_t i = 0; i < corners.size(); ++i) {
    const Vec2 offset = corners[i] - corners[0];
    const Vec2 steps = {RoundToWhole(Dot(offset, u)), RoundToWhole(Dot(offset, v))};
    vertices[i] = {Local(At(corners[i], z)), {0, 1, 0}, Floats(steps / kStepsPerTile), colour};
  }
}

void MeshBuilder::AddFace(std::string_view material, std::span<const Vec3> corners, Vec2 tile,
                          Colour colour) {
  Vertex* vertex = Part(material).AddFan(corners.size());
  Vec3 normal;
  for (uint32_t i = 2; i < corners.size(); ++i) {
    normal = normal + Cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
  }
  normal = Unit(normal);
  const Vec3 along = Unit(corners[1] - corners[0]);
  const Vec3 u = along * (1 / tile.x);
  const Vec3 v = Cross(along, normal) * (1 / tile.y);
  for (const Vec3 p : corners) {
    const Vec3 offset = p - corners[0];
    *vertex++ = {Local(p), InGltfAxes(normal), Floats({Dot(offset, u), Dot(offset, v)}), colour};
  }
}

void MeshBuilder::AddLine(std::string_view material, Vec3 a, Vec3 b, Colour colour) {
  Vertex* vertex = Part(material).vertices.Extend(2);
  for (const Vec3 end : {a, b}) *vertex++ = {Local(end), {0, 1, 0}, {0, 0}, colour};
}

void MeshBuilder::AddInstance(const std::shared_ptr<const Prototype>& prototype, Vec3 at,
                              double yaw, double scale, Colour tint) {
  auto& sets = mesh_.instance_sets;
  auto set = std::ranges::find(sets, prototype, &InstanceSet::prototype);
  if (set == sets.end()) set = sets.insert(set, {prototype, {}});
  set->instances.push_back({Local(at), static_cast<float>(yaw), static_cast<float>(scale), tint});
}

void MeshBuilder::EndBuilding(uint64_t id) {
  for (uint32_t part = 0; part < drafts_.size(); ++part) {
    const uint32_t end = drafts_[part]->triangles.size;
    const uint32_t first = std::exchange(drafts_[part]->claimed, end);
    if (end > first) mesh_.buildings.push_back({id, part, 3 * first, 3 * (end - first)});
  }
}

Mesh MeshBuilder::Finish() && {
  mesh_.parts.reserve(drafts_.size());
  for (const auto& draft : drafts_) {
    const bool lines = draft->triangles.size == 0;
    MeshPart& part = mesh_.parts.emplace_back(
        MeshPart{std::string(draft->material), lines, draft->vertices.Copy()});
    part.indices.resize(lines ? part.vertices.size() : 3 * draft->triangles.size);
    if (lines) {
      std::iota(part.indices.begin(), part.indices.end(), 0);
    } else {
      std::memcpy(part.indices.data(), draft->triangles.room.data(),
                  std::span(part.indices).size_bytes());
    }
  }
  mesh_.buildings.shrink_to_fit();
  return std::move(mesh_);
}

}  // namespace citygen
