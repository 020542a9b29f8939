#include "core/mesh/mesh_builder.h"

#include <cstring>
#include <numeric>
#include <utility>

#include "core/base/assert.h"
#include "core/geometry/polygon.h"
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
    if (size > capacity) [[unlikely]] {
      room.resize(capacity = size + size / 2);
    }
    return &room[size - count];
  }
  std::vector<T> Copy() const { return {room.begin(), room.begin() + size}; }

  std::vector<T> room;
  size_t size = 0;
  size_t capacity = 0;
};

using Four [[gnu::vector_size(16)]] = float;

// In two wide stores.
void Set(Vertex& vertex, Four first, Four second, Colour colour) {
  static_assert(offsetof(Vertex, colour) == 2 * sizeof(Four));
  const std::array floats = {first, second};
  std::memcpy(&vertex, &floats, sizeof floats);
  vertex.colour = colour;
}

// What the walls of a ring have in common.
struct Wall {
  Wall(Vec3 origin, double foot, double top, Vec2 uv_foot, double v_top, Colour colour)
      : origin(origin.xy()),
        low(static_cast<float>(foot - origin.z)),
        high(static_cast<float>(top - origin.z)),
        uv_low(Floats(uv_foot)),
        v_high(static_cast<float>(v_top)),
        colour(colour) {}

  // Ending where the next wall starts, a ring of walls steps once for each, which compresses well.
  void Draw(Vec2 a, Vec2 b, double u_end, Vertex* corner) const {
    const auto [nx, up, nz] = InGltfAxes(At(Left(Unit(a - b)), 0));
    const auto [ax, unused_a, az] = InGltfAxes(At(a - origin, 0));
    const auto [bx, unused_b, bz] = InGltfAxes(At(b - origin, 0));
    const auto [ua, v_low] = uv_low;
    const auto ub = static_cast<float>(u_end);
    Set(corner[0], Four{ax, high, az, nx}, Four{up, nz, ua, v_high}, colour);
    Set(corner[1], Four{ax, low, az, nx}, Four{up, nz, ua, v_low}, colour);
    Set(corner[2], Four{bx, low, bz, nx}, Four{up, nz, ub, v_low}, colour);
    Set(corner[3], Four{bx, high, bz, nx}, Four{up, nz, ub, v_high}, colour);
  }

  Vec2 origin;
  float low;
  float high;
  std::array<float, 2> uv_low;
  float v_high;
  Colour colour;
};

}  // namespace

struct MeshBuilder::GrowingPart {
  // Adds a fan of triangles, and returns its corners to be filled in.
  Vertex* AddFan(uint32_t corners) {
    const uint32_t first = vertices.size;
    uint32_t* index = indices.Extend(3 * (corners - 2));
    for (uint32_t i = 2; i < corners; ++i) {
      *index++ = first;
      *index++ = first + i - 1;
      *index++ = first + i;
    }
    return vertices.Extend(corners);
  }

  Vertex* AddQuads(uint32_t count) {
    uint32_t* index = indices.Extend(6 * count);
    for (uint32_t first = vertices.size, i = 0; i < count; ++i, first += 4) {
#pragma GCC unroll 6
      for (const uint32_t corner : {0, 1, 2, 0, 2, 3}) *index++ = first + corner;
    }
    return vertices.Extend(4 * count);
  }

  std::string_view material;
  Buffer<Vertex> vertices;
  Buffer<uint32_t> indices;  // None for lines.
  size_t claimed = 0;        // Indices that belong to buildings.
};

std::vector<std::unique_ptr<MeshBuilder::GrowingPart>>& MeshBuilder::SpareParts() {
  thread_local std::vector<std::unique_ptr<GrowingPart>> spare;
  return spare;
}

MeshBuilder::MeshBuilder(Vec3 origin) { mesh_.origin = origin; }

MeshBuilder::~MeshBuilder() {
  constexpr size_t kMostKeptVertices = 1 << 15;
  for (; !parts_.empty(); parts_.pop_back()) {
    if (parts_.back()->vertices.capacity <= kMostKeptVertices)
      SpareParts().push_back(std::move(parts_.back()));
  }
}

inline MeshBuilder::GrowingPart& MeshBuilder::Part(std::string_view material) {
  const bool same = latest_ != nullptr && latest_->material.data() == material.data() &&
                    latest_->material.size() == material.size();
  return same ? *latest_ : *(latest_ = &FindPart(material));
}

[[gnu::noinline]] MeshBuilder::GrowingPart& MeshBuilder::FindPart(std::string_view material) {
  // Most callers give the very same characters again.
  for (const auto& growing : parts_) {
    if (growing->material.data() == material.data() && growing->material.size() == material.size())
      return *growing;
  }
  for (const auto& growing : parts_) {
    if (growing->material == material) return *growing;
  }
  auto& spare = SpareParts();
  if (spare.empty()) spare.push_back(std::make_unique<GrowingPart>());
  GrowingPart& growing = *parts_.emplace_back(std::move(spare.back()));
  spare.pop_back();
  growing.material = material;
  growing.vertices.size = growing.indices.size = growing.claimed = 0;
  return growing;
}

std::array<float, 3> MeshBuilder::Local(Vec3 p) const { return InGltfAxes(p - mesh_.origin); }

void MeshBuilder::Add(const SurfaceMesh& surface) {
  CITYGEN_ASSERT(std::ranges::all_of(surface.triangles, [&](const Triangle& t) {
    return std::ranges::max(t) < surface.points.size();
  }));
  if (surface.triangles.empty()) return;
  GrowingPart& part = Part(surface.material);
  const Vec2 tiles = TilesNear(surface.points[surface.triangles[0][0]].uv);
  const auto add = [&](const SurfaceMesh::Point& p, Vertex& vertex) {
    vertex = {Local(p.at), InGltfAxes(p.normal), Floats(p.uv - tiles), p.colour};
  };
  const uint32_t first = part.vertices.size;
  uint32_t* index = part.indices.Extend(3 * surface.triangles.size());
  // Vertices in the order of their first use compress best, and unused ones drop out.
  uint32_t used = 0;
  bool in_order = true;
  for (const Triangle& triangle : surface.triangles) {
#pragma GCC unroll 3
    for (const uint32_t corner : triangle) {
      in_order &= corner <= used;
      used += corner == used;
      *index++ = first + corner;
    }
  }
  if (in_order) {
    Vertex* vertex = part.vertices.Extend(used);
    for (const SurfaceMesh::Point& p : std::span(surface.points).first(used)) add(p, *vertex++);
    return;
  }
  std::vector<Triangle> triangles = surface.triangles;
  const std::span<const uint32_t> points = NumberByFirstUse(triangles, surface.points.size());
  index -= 3 * triangles.size();
  for (const Triangle& triangle : triangles) {
    for (const uint32_t corner : triangle) *index++ = first + corner;
  }
  Vertex* vertex = part.vertices.Extend(points.size());
  for (const uint32_t point : points) add(surface.points[point], *vertex++);
}

void MeshBuilder::AddWall(std::string_view material, Vec2 a, Vec2 b, double foot, double top,
                          Vec2 uv_foot, Vec2 uv_top, Colour colour) {
  Wall(mesh_.origin, foot, top, uv_foot, uv_top.y, colour)
      .Draw(a, b, uv_top.x, Part(material).AddQuads(1));
}

[[gnu::flatten]] void MeshBuilder::AddWalls(std::string_view material, std::span<const Vec2> ring,
                                            double foot, double top, Vec2 uv_foot,
                                            std::span<const double> u_ends, double v_top,
                                            Colour colour) {
  const Wall wall(mesh_.origin, foot, top, uv_foot, v_top, colour);
  Vertex* const corners = Part(material).AddQuads(ring.size());
  for (size_t i = 0; i < ring.size(); ++i)
    wall.Draw(ring[i], ring[Next(i, ring.size())], u_ends[i], corners + 4 * i);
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
  for (uint32_t part = 0; part < parts_.size(); ++part) {
    const uint32_t end = parts_[part]->indices.size;
    const uint32_t first = std::exchange(parts_[part]->claimed, end);
    if (end > first) mesh_.buildings.push_back({id, part, first, end - first});
  }
}

Mesh MeshBuilder::Finish() && {
  mesh_.parts.reserve(parts_.size());
  for (const auto& growing : parts_) {
    const bool lines = growing->indices.size == 0;
    MeshPart& part = mesh_.parts.emplace_back(MeshPart{
        std::string(growing->material), lines, growing->vertices.Copy(), growing->indices.Copy()});
    if (!lines) continue;
    part.indices.resize(part.vertices.size());
    std::iota(part.indices.begin(), part.indices.end(), 0);
  }
  mesh_.buildings.shrink_to_fit();
  return std::move(mesh_);
}

}  // namespace citygen
