// The chunks of a cell below full detail: one for each layer, since what is far away is drawn in
// great numbers.

#include <map>

#include "core/generator/district.h"
#include "core/generator/simple_buildings.h"
#include "core/generator/simple_floor.h"

namespace citygen {
namespace {

// For each block, a building that lends the mass its materials. The masses of a cell keep to its
// commonest few, since each material is a draw call.
class TypicalBuildings {
 public:
  explicit TypicalBuildings(const District& district) {
    constexpr size_t kLooks = 3;
    std::map<Look, std::pair<int, const Building*>> tally;
    for (const BuiltBlock& built : district.blocks) {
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

ChunkSet SimpleChunks(const District& district, const ChunkSet* previous, Job& job) {
  ChunkSetBuilder chunks(v1::OWNER_KIND_CELL, Raw(district.cell->id), district.lod);
  const auto add = [&](v1::Layer layer, std::function<void(MeshBuilder&)> draw) {
    chunks.AddThing(ChunkSlot::At(layer, district.cell->anchor), district.key, std::move(draw));
  };
  const auto add_surfaces = [&](v1::Layer layer, const std::vector<SurfaceMesh>& surfaces) {
    add(layer, [&surfaces](MeshBuilder& mesh) {
      for (const SurfaceMesh& surface : surfaces) mesh.Add(surface);
    });
  };
  const SimpleFloor floor =
      job.Run(Stage::kChunks, [&] { return MakeSimpleFloor(district, job.terrain()); });
  add_surfaces(v1::LAYER_PRIMARY_ROADS, floor.primary_roads);
  add_surfaces(v1::LAYER_STREETS, floor.streets);
  add_surfaces(v1::LAYER_BLOCKS, floor.blocks);
  add(v1::LAYER_BUILDINGS, [&district](MeshBuilder& mesh) {
    if (district.lod == Lod::kExtrusions) {
      for (const BuiltBlock& built : district.blocks) {
        for (const Building& building : *built.buildings) AddExtrusion(building, mesh);
      }
      return;
    }
    const TypicalBuildings typical(district);
    for (const BuiltBlock& built : district.blocks) {
      if (built.buildings->empty()) continue;
      AddBlockMass(*built.block, *built.buildings, typical.Of(built), mesh);
    }
  });
  return std::move(chunks).Finish(previous, job);
}

}  // namespace citygen
