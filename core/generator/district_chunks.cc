// Says which layer each part of a district is drawn in.

#include "citygen/v1/params.pb.h"
#include "core/generator/district.h"
#include "core/generator/grouping.h"
#include "core/streets/road_mesh.h"
#include "core/streets/road_profile.h"

namespace citygen {
namespace {

constexpr Vec3 kAboveFloor = {0, 0, 0.4};  // For lines.

void AddCarriageway(const PavedArea& paving, std::map<ChunkSlot, PavedPart>&& parts,
                    const std::vector<Vec2>& side_streets, Key key, ChunkSetBuilder& chunks) {
  for (auto& [slot, part] : parts) {
    const Key own = KeyOf(paving, part).value_or(key);
    chunks.AddSurfaces(slot, own, [&paving, part = std::move(part), side_streets] {
      return CarriagewaySurfaces(paving, part, side_streets);
    });
  }
}

void AddRoads(const District& district, const Grouping& grouping, const Terrain& terrain,
              ChunkSetBuilder& chunks) {
  const CellBoundary& boundary = *district.boundary;
  const PavedArea& streets = district.layout->kerbs.carriageway;
  std::vector<Vec2> joins;
  for (const Streets::Join& join : district.layout->streets.joins) {
    const auto road =
        std::ranges::lower_bound(boundary.roads, join.road, {}, &CellBoundary::Road::id);
    if (!road->roadway.section.empty()) joins.push_back(join.at.xy());
  }
  const v1::Layer street_layer = district.cell ? v1::LAYER_STREETS : v1::LAYER_PRIMARY_ROADS;
  AddCarriageway(boundary.carriageway, grouping.PrimaryRoads(), joins,
                 district.boundary.key.WithArray(joins), chunks);
  AddCarriageway(streets, grouping.Streets(street_layer), {}, district.layout.key, chunks);
  if (boundary.water.empty()) return;
  const auto add_decks = [&](v1::Layer layer, const PavedArea& paving, Key key) {
    chunks.ScatterSurfaces(layer, paving.bounds(), key, [&paving, &terrain] {
      return std::vector{DeckSurface(paving, terrain)};
    });
  };
  add_decks(v1::LAYER_PRIMARY_ROADS, boundary.carriageway, district.boundary.key);
  add_decks(street_layer, streets, district.layout.key);
  Box water;
  for (const Polygon& polygon : boundary.water) water.Add(Bounds(polygon[0]));
  chunks.ScatterSurfaces(
      district.cell ? v1::LAYER_BLOCKS : v1::LAYER_TERRAIN, water, district.boundary.key,
      [&boundary, &terrain] { return std::vector{WaterSurface(boundary.water, terrain)}; });
}

void AddOutlines(const BuiltBlock& built, ChunkSetBuilder& chunks) {
  const Block& block = *built.block;
  const Vec2 centre = Bounds(block.outline.corners[0]).centre();
  chunks.AddThing(ChunkSlot::At(v1::LAYER_DEBUG_BLOCKS, centre), built.block.key,
                  [&block](MeshBuilder& mesh) {
                    const Vec3 lift = kAboveFloor + Vec3{0, 0, block.kerb_height};
                    for (const Rim& kerb : block.outline.kerbs) {
                      for (size_t i = 0; i < kerb.size(); ++i) {
                        mesh.AddLine(material::kDebug.name, kerb[i] + lift,
                                     kerb[Next(i, kerb.size())] + lift, {255, 40, 160, 255});
                      }
                    }
                  });
  for (const Lot& lot : *built.lots) {
    chunks.AddThing(
        ChunkSlot::At(v1::LAYER_DEBUG_LOTS, lot.ring[0]), built.lots.key, [&](MeshBuilder& mesh) {
          int hint = 0;
          const auto raised = [&](size_t i) {
            const Vec2 before = Unit(lot.ring[i] - lot.ring[Previous(i, lot.ring.size())]);
            const Vec2 after = Unit(lot.ring[Next(i, lot.ring.size())] - lot.ring[i]);
            const auto z =
                block.ground.HeightAt(lot.ring[i] + Left(Unit(before + after)) * 0.1, hint);
            return At(lot.ring[i], z.value_or(block.outline.kerbs[0][0].z)) + kAboveFloor;
          };
          for (size_t i = 0; i < lot.ring.size(); ++i) {
            mesh.AddLine(material::kDebug.name, raised(i), raised(Next(i, lot.ring.size())),
                         {255, 210, 0, 255});
          }
        });
  }
}

void AddBlock(size_t number, const District& district, const Grouping& grouping,
              const std::shared_ptr<const Terrain>& terrain, ChunkSetBuilder& chunks) {
  const BuiltBlock& built = district.blocks[number];
  const Block& block = *built.block;
  const bool paved = district.cell && IsPaved(*district.cell->params, built);
  const v1::Layer floor_layer = district.cell ? v1::LAYER_BLOCKS : v1::LAYER_TERRAIN;
  const auto floor = [kept = built.block.value, terrain, paved] {
    return BlockSurfaces(*kept, *terrain, paved);
  };
  if (const auto slot = grouping.OfBlock(number, floor_layer)) {
    chunks.AddLastingThing(*slot, built.block.key.With(paved), [floor](MeshBuilder& mesh) {
      for (const SurfaceMesh& surface : floor()) mesh.Add(surface);
    });
  } else {
    chunks.ScatterSurfaces(floor_layer, Bounds(block.outline.corners[0]),
                           built.block.key.With(paved), floor);
  }
  if (const auto slot = grouping.OfBlock(number, v1::LAYER_BUILDINGS)) {
    // Buildings point into the facades.
    chunks.AddLastingThing(
        *slot, built.buildings.key,
        [buildings = built.buildings.value, facades = district.facades.value](MeshBuilder& mesh) {
          for (const Building& building : *buildings) AddBuilding(building, mesh);
        });
  } else {
    for (const Building& building : *built.buildings) {
      chunks.AddThing(ChunkSlot::At(v1::LAYER_BUILDINGS, building.body.plan[0]), building.key,
                      [&building](MeshBuilder& mesh) { AddBuilding(building, mesh); });
    }
  }
  for (const Prop& prop : *built.props) {
    const Key kind =
        prop.own ? Key().WithBytes(prop.own->name) : Key(static_cast<uint64_t>(prop.kind));
    const Key key = kind.With(prop.at.xy()).With(prop.at.z);
    chunks.AddThing(ChunkSlot::At(v1::LAYER_DETAILS, prop.at.xy()),
                    key.With(prop.yaw).With(prop.scale), [&prop](MeshBuilder& mesh) {
                      mesh.AddInstance(prop.own ? prop.own : PrototypeOf(prop.kind), prop.at,
                                       prop.yaw, prop.scale);
                    });
  }
}

}  // namespace

bool IsPaved(const v1::CellParams& params, const BuiltBlock& built) {
  if (params.lots().method() != v1::LOT_METHOD_PERIMETER &&
      params.buildings().footprint() != v1::FOOTPRINT_HINT_INDUSTRIAL) {
    return false;
  }
  double covered = 0;
  for (const Building& building : *built.buildings) covered += Area(building.body.plan);
  const double least = params.lots().method() == v1::LOT_METHOD_PERIMETER ? 0.55 : 0.33;
  return covered > least * Area(built.block->outline.corners);
}

ChunkSet DistrictChunks(const District& district, const ChunkSet* previous, Job& job) {
  const PlottedCell* cell = district.cell.get();
  ChunkSetBuilder chunks(cell ? v1::OWNER_KIND_CELL : v1::OWNER_KIND_TERRAIN,
                         cell ? Raw(cell->id) : 0, district.lod);
  const Grouping grouping(district);
  AddRoads(district, grouping, job.terrain(), chunks);
  for (size_t i = 0; i < district.blocks.size(); ++i) {
    AddBlock(i, district, grouping, job.model().terrain(), chunks);
    if (job.debug_layers() && cell) AddOutlines(district.blocks[i], chunks);
  }
  return std::move(chunks).Finish(previous, job);
}

std::shared_ptr<const ChunkSet> RoadChunks(const PlottedRoad& road, Job& job) {
  const Terrain& terrain = job.terrain();
  ChunkSetBuilder chunks(v1::OWNER_KIND_ROAD, Raw(road.id));
  const std::vector<Pier> piers = terrain.has_water()
                                      ? PlacePiers(GradeRoad(road, terrain, 2, 2), terrain)
                                      : std::vector<Pier>();
  for (const Pier& pier : piers) {
    chunks.AddThing(ChunkSlot::At(v1::LAYER_PRIMARY_ROADS, pier.plan[0]), road.key,
                    [&pier](MeshBuilder& mesh) { AddPier(pier, mesh); });
  }
  for (const auto& sample : road.samples) {
    if (!job.debug_layers()) break;
    chunks.AddThing(ChunkSlot::At(v1::LAYER_DEBUG_ROAD_SAMPLES, sample.first), road.key,
                    [&](MeshBuilder& mesh) {
                      const auto raised = [&](Vec2 p) { return At(p, DryHeight(terrain, p) + 2); };
                      mesh.AddLine(material::kDebug.name, raised(sample.first),
                                   raised(sample.second), {0, 200, 255, 255});
                    });
  }
  ChunkSet made = std::move(chunks).Finish(nullptr, job);
  return made.entries.empty() ? nullptr : std::make_shared<ChunkSet>(std::move(made));
}

}  // namespace citygen
