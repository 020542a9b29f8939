#include "core/chunks/face_chunks.h"

#include "citygen/v1/params.pb.h"
#include "core/chunks/grouping.h"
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

void AddRoads(const FaceRecords& face, const Grouping& grouping, const Terrain& terrain,
              ChunkSetBuilder& chunks) {
  const CellBoundary& boundary = *face.boundary;
  const PavedArea& streets = face.layout->kerbs.carriageway;
  std::vector<Vec2> joins;
  for (const Streets::Join& join : face.layout->streets.joins) {
    const auto road =
        std::ranges::lower_bound(boundary.roads, join.road, {}, &CellBoundary::Road::id);
    if (!road->roadway.section.empty()) joins.push_back(join.at.xy());
  }
  AddCarriageway(boundary.carriageway, grouping.PrimaryRoads(), joins,
                 face.boundary.key.WithArray(joins), chunks);
  AddCarriageway(streets, grouping.Streets(), {}, face.layout.key, chunks);
  if (boundary.water.empty()) return;
  const auto add_decks = [&](v1::Layer layer, const PavedArea& paving, Key key) {
    chunks.ScatterSurfaces(layer, paving.bounds(), key, [&paving, &terrain] {
      return std::vector{DeckSurface(paving, terrain)};
    });
  };
  add_decks(v1::LAYER_PRIMARY_ROADS, boundary.carriageway, face.boundary.key);
  add_decks(v1::LAYER_STREETS, streets, face.layout.key);
  Box water;
  for (const Polygon& polygon : boundary.water) water.Add(Bounds(polygon[0]));
  chunks.ScatterSurfaces(v1::LAYER_BLOCKS, water, face.boundary.key, [&boundary, &terrain] {
    return std::vector{WaterSurface(boundary.water, terrain)};
  });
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

void AddBlock(size_t number, const FaceRecords& face, const Grouping& grouping,
              const std::shared_ptr<const Terrain>& terrain, ChunkSetBuilder& chunks) {
  const BuiltBlock& built = face.blocks[number];
  const Block& block = *built.block;
  const bool paved = IsPaved(*face.cell->params, built);
  const auto floor = [kept = built.block.value, terrain, paved] {
    return BlockSurfaces(*kept, *terrain, paved);
  };
  if (const auto slot = grouping.OfBlock(number, v1::LAYER_BLOCKS)) {
    chunks.AddLastingThing(*slot, built.block.key.With(paved), [floor](MeshBuilder& mesh) {
      for (const SurfaceMesh& surface : floor()) mesh.Add(surface);
    });
  } else {
    chunks.ScatterSurfaces(v1::LAYER_BLOCKS, Bounds(block.outline.corners[0]),
                           built.block.key.With(paved), floor);
  }
  if (const auto slot = grouping.OfBlock(number, v1::LAYER_BUILDINGS)) {
    // Buildings point into the facades.
    chunks.AddLastingThing(
        *slot, built.buildings.key,
        [buildings = built.buildings.value, facades = face.facades.value](MeshBuilder& mesh) {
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
                    key.With(prop.yaw).With(prop.scale),
                    [&prop](MeshBuilder& mesh) { AddProp(prop, mesh); });
  }
}

}  // namespace

void AddFace(const FaceRecords& face, const std::shared_ptr<const Terrain>& terrain,
             bool debug_layers, ChunkSetBuilder& chunks) {
  const Grouping grouping(face);
  AddRoads(face, grouping, *terrain, chunks);
  for (size_t i = 0; i < face.blocks.size(); ++i) {
    AddBlock(i, face, grouping, terrain, chunks);
    if (debug_layers) AddOutlines(face.blocks[i], chunks);
  }
}

void AddRoad(const PlottedRoad& road, const Terrain& terrain, bool debug_layers,
             ChunkSetBuilder& chunks) {
  if (terrain.has_water()) {
    for (const Pier& pier : PlacePiers(GradeRoad(road, terrain, 2, 2), terrain)) {
      chunks.AddThing(ChunkSlot::At(v1::LAYER_PRIMARY_ROADS, pier.plan[0]), road.key,
                      [pier](MeshBuilder& mesh) { AddPier(pier, mesh); });
    }
  }
  if (!debug_layers) return;
  for (const auto& sample : road.samples) {
    chunks.AddThing(ChunkSlot::At(v1::LAYER_DEBUG_ROAD_SAMPLES, sample.first), road.key,
                    [&](MeshBuilder& mesh) {
                      const auto raised = [&](Vec2 p) { return At(p, DryHeight(terrain, p) + 2); };
                      mesh.AddLine(material::kDebug.name, raised(sample.first),
                                   raised(sample.second), {0, 200, 255, 255});
                    });
  }
}

}  // namespace citygen
