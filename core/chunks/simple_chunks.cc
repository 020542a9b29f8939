// The chunks of a cell below full detail: one for each layer, since what is far away is drawn in
// great numbers.

#include <map>

#include "core/chunks/face_chunks.h"
#include "core/chunks/simple_buildings.h"
#include "core/chunks/simple_floor.h"

namespace citygen {
namespace {

// For each block, a building that lends the mass its materials. The masses of a cell keep to its
// commonest few, since each material is a draw call.
class TypicalBuildings {
 public:
  explicit TypicalBuildings(const FaceRecords& face) {
    constexpr size_t kLooks = 3;
    std::map<Look, std::pair<int, const Building*>> tally;
    for (const BuiltBlock& built : face.blocks) {
      for (const Building& building : *built.buildings) {
        ++tally.try_emplace(LookOf(building), 0, &building).first->second.first;
      }
    }
    std::multimap<int, const Building*, std::greater<>> ranked;
    for (const auto& [look, counted] : tally) ranked.insert(counted);
    for (const auto& [count, building] : ranked) {
      if (commonest_.size() < kLooks) commonest_.push_back(building);
    }
  }

  // The block must have a building.
  const Building& Of(const BuiltBlock& built) const {
    for (const Building& building : *built.buildings) {
      for (const Building* common : commonest_) {
        if (LookOf(*common) == LookOf(building)) return building;
      }
    }
    return *commonest_[0];
  }

 private:
  using Look = std::pair<std::string_view, std::string_view>;

  static Look LookOf(const Building& building) {
    return {building.facade ? building.facade->name : "",
            building.roofing ? building.roofing->name : ""};
  }

  std::vector<const Building*> commonest_;
};

}  // namespace

void AddSimpleCell(const FaceRecords& face, Lod lod, Key key, const Terrain& terrain,
                   ChunkWork& work, ChunkSetBuilder& chunks) {
  const auto slot = [&](v1::Layer layer) { return ChunkSlot::At(layer, face.cell->anchor); };
  const auto add = [&](v1::Layer layer, std::vector<SurfaceMesh>& surfaces) {
    chunks.AddThing(slot(layer), key, [surfaces = std::move(surfaces)](MeshBuilder& mesh) {
      for (const SurfaceMesh& surface : surfaces) mesh.Add(surface);
    });
  };
  SimpleFloor floor;
  work.Measure([&] { floor = MakeSimpleFloor(face, lod, terrain); });
  add(v1::LAYER_PRIMARY_ROADS, floor.primary_roads);
  add(v1::LAYER_STREETS, floor.streets);
  add(v1::LAYER_BLOCKS, floor.blocks);
  chunks.AddThing(slot(v1::LAYER_BUILDINGS), key, [&face, lod](MeshBuilder& mesh) {
    if (lod == Lod::kExtrusions) {
      for (const BuiltBlock& built : face.blocks) {
        for (const Building& building : *built.buildings) AddExtrusion(building, mesh);
      }
      return;
    }
    const TypicalBuildings typical(face);
    for (const BuiltBlock& built : face.blocks) {
      if (built.buildings->empty()) continue;
      AddBlockMass(*built.block, *built.buildings, typical.Of(built), mesh);
    }
  });
}

}  // namespace citygen
