// Levels of detail and windows leave no cracks.

#include <gmock/gmock.h>

#include <map>
#include <set>

#include "core/paging/window_build.h"
#include "tests/core/generator/samples.h"
#include "tests/core/generator/soundness.h"
#include "tests/support/random_city.h"

namespace citygen {
namespace {

// A cell, or a tile of the land outside.
using Piece = std::tuple<uint64_t, int, int>;

std::array<Vec3, 3> Corners(const Chunk& chunk, const MeshPart& part, size_t first_index) {
  std::array<Vec3, 3> corners;
  for (size_t i = 0; i < 3; ++i) {
    corners[i] = PlanPoint(chunk.mesh(), part.vertices[part.indices[first_index + i]]);
  }
  return corners;
}

struct Floor {
  double area = 0;
  std::map<std::pair<Vec3, Vec3>, int> edges;  // Less those that run the other way.

  void Add(const std::array<Vec3, 3>& p) {
    area += Cross(p[1] - p[0], p[2] - p[0]).z / 2;
    for (size_t i = 0; i < 3; ++i) {
      const auto [low, high] = std::minmax(p[i], p[Next(i, 3)]);
      if ((edges[{low, high}] += low == p[i] ? 1 : -1) == 0) edges.erase({low, high});
    }
  }
};

std::map<Piece, Floor> Floors(const CityBuild& build) {
  std::map<Piece, Floor> floors;
  for (const ChunkPtr& chunk : build.Chunks()) {
    const v1::ChunkInfo& info = chunk->info();
    if (info.layer() > v1::LAYER_BLOCKS || info.owner_kind() == v1::OWNER_KIND_ROAD) continue;
    Floor& floor = floors[info.owner_id() != 0 ? Piece{info.owner_id(), 0, 0}
                                               : Piece{0, info.tile_x(), info.tile_y()}];
    for (const MeshPart& part : chunk->mesh().parts) {
      if (part.material == "bridge" || part.material == "water") continue;
      for (size_t i = 0; i < part.indices.size(); i += 3) floor.Add(Corners(*chunk, part, i));
    }
  }
  return floors;
}

CityModel HillyCity(int seed) {
  v1::City city = RandomCity(Key(seed), 800);
  city.mutable_terrain()->mutable_hills()->set_height(70);
  return CityModel::Load(city, NoAssets()).value();
}

TEST(Levels, EachPieceHasTheSameEdgeAndAreaAtEveryLevel) {
  const ThreadPool pool;
  for (int seed = 0; seed < 6; ++seed) {
    const auto full = Built(HillyCity(seed));
    const std::map<Piece, Floor> exact = Floors(*full);
    uint64_t triangles = full->counts().triangles;
    for (const Lod lod : {Lod::kExtrusions, Lod::kMasses}) {
      const auto plainer = full->AtLod(lod, pool);
      EXPECT_LT(plainer->counts().triangles, triangles);
      triangles = plainer->counts().triangles;
      const std::map<Piece, Floor> floors = Floors(*plainer);
      ASSERT_EQ(floors.size(), exact.size());
      for (const auto& [piece, floor] : floors) {
        const Floor& wanted = exact.at(piece);
        EXPECT_NEAR(floor.area, wanted.area, 1 + 1e-4 * wanted.area) << seed;
        // A simple floor is open only at its rim. The full one is, too, at the foot of each kerb.
        for (const auto& [edge, count] : floor.edges) {
          ASSERT_TRUE(wanted.edges.contains(edge))
              << "seed " << seed << ", level " << static_cast<int>(lod) << ", at " << edge.first.x
              << ", " << edge.first.y;
        }
      }
    }
  }
}

TEST(Levels, EachCostsFarFewerBytesThanTheOneBefore) {
  const ThreadPool pool;
  const auto full = BuildWindow(ReferenceCity(), {{0, 0}, {600, 600}}, pool).value();
  std::array<size_t, kLods.size()> bytes{};
  for (size_t i = 0; i < kLods.size(); ++i) {
    for (const ChunkPtr& chunk : full->AtLod(kLods[i], pool)->Chunks()) {
      if (chunk->info().owner_kind() != v1::OWNER_KIND_CELL) continue;
      bytes[i] += chunk->Encoded(v1::ENCODING_COMPACT).size();
    }
  }
  EXPECT_LT(bytes[1], 0.6 * bytes[0]);
  EXPECT_LT(bytes[2], 0.3 * bytes[1]);
}

TEST(Levels, BuildingsReachTheCoarseGround) {
  const ThreadPool pool;
  for (int seed = 0; seed < 3; ++seed) {
    // Each building is then one mass, with none standing on it.
    v1::City city = HillyCity(seed).ToProto();
    for (v1::Cell& cell : *city.mutable_cells()) {
      cell.mutable_params()->mutable_buildings()->set_style(v1::BUILDING_STYLE_PLAIN);
    }
    const auto full = Built(CityModel::Load(city, NoAssets()).value());
    for (const Lod lod : {Lod::kExtrusions, Lod::kMasses}) {
      // For each cell: its floor, and the lowest point of its walls in each place.
      std::map<uint64_t, std::vector<std::array<Vec3, 3>>> floors;
      std::map<std::pair<uint64_t, Vec2>, double> feet;
      for (const ChunkPtr& chunk : full->AtLod(lod, pool)->Chunks()) {
        const uint64_t cell = chunk->info().owner_id();
        for (const MeshPart& part : chunk->mesh().parts) {
          for (size_t i = 0; i < part.indices.size(); i += 3) {
            const std::array<Vec3, 3> p = Corners(*chunk, part, i);
            if (chunk->info().layer() != v1::LAYER_BUILDINGS) floors[cell].push_back(p);
            if (!part.material.starts_with("facade")) continue;
            for (const Vec3& corner : p) {
              double& foot = feet.try_emplace({cell, corner.xy()}, corner.z).first->second;
              foot = std::min(foot, corner.z);
            }
          }
        }
      }
      ASSERT_FALSE(feet.empty());
      for (const auto& [place, foot] : feet) {
        const auto& [cell, at] = place;
        for (const auto& [a, b, c] : floors[cell]) {
          if (!Contains(std::array{a.xy(), b.xy(), c.xy()}, at)) continue;
          const Vec3 normal = Cross(b - a, c - a);
          ASSERT_LE(foot, a.z - Dot(normal.xy(), at - a.xy()) / normal.z) << seed << " " << at.x;
        }
      }
    }
  }
}

TEST(Window, HasWholeCellsAsTheCityDoesAndBothHalvesOfTheirRoads) {
  const ThreadPool pool;
  for (int seed = 0; seed < 6; ++seed) {
    const CityModel model = seed % 2 == 0 ? HillyCity(seed) : WateryCity(seed);
    const Vec2 p = model.cells()[0]->anchor;
    const Box window = Box::Of(p, p + Vec2{50.0 * seed + 0.0001, 300});
    const auto build = BuildWindow(model, window, pool).value();
    EXPECT_THAT(PlanFaults(build->CityPlan()), testing::IsEmpty()) << seed;
    EXPECT_LT(build->cells().size(), model.cells().size());

    std::set<std::pair<std::string, uint64_t>> wanted;
    for (const ChunkPtr& chunk : Built(model)->Chunks()) {
      const CellId id{chunk->info().owner_id()};
      if (chunk->info().owner_kind() == v1::OWNER_KIND_CELL && build->CellPlan(id)) {
        wanted.emplace(chunk->info().id(), chunk->info().hash());
      }
    }
    std::vector<Ring> paved;
    for (const ChunkPtr& chunk : build->Chunks()) {
      if (chunk->info().owner_kind() == v1::OWNER_KIND_CELL) {
        EXPECT_EQ(wanted.erase({chunk->info().id(), chunk->info().hash()}), 1);
      }
      if (chunk->info().layer() != v1::LAYER_PRIMARY_ROADS) continue;
      for (const MeshPart& part : chunk->mesh().parts) {
        for (size_t i = 0; part.material != "bridge" && i < part.indices.size(); i += 3) {
          const auto [a, b, c] = Corners(*chunk, part, i);
          paved.push_back({a.xy(), b.xy(), c.xy()});
        }
      }
    }
    EXPECT_THAT(wanted, testing::IsEmpty());
    for (const auto& road : build->roads()) {
      const size_t i = road->points.size() / 2;
      const Vec2 middle = Lerp(road->points[i - 1], road->points[i], 0.47);
      const Vec2 side = Left(Unit(road->points[i] - road->points[i - 1])) * (0.4 * road->width);
      for (const Vec2 lane : {middle + side, middle - side}) {
        EXPECT_EQ(std::ranges::count_if(paved, [&](const Ring& t) { return Contains(t, lane); }), 1)
            << seed << " " << lane.x << " " << lane.y;
      }
    }
  }
}

TEST(Window, IsRefusedWhereThereIsNoCell) {
  EXPECT_EQ(BuildWindow(HillyCity(0), {{9e3, 9e3}, {1e4, 1e4}}, ThreadPool(1)).status().code(),
            absl::StatusCode::kFailedPrecondition);
}

}  // namespace
}  // namespace citygen
