// The chunks of a cell below full detail: one for each layer, since what is far away is drawn in
// great numbers.

#include <map>

#include "core/generator/district.h"
#include "core/generator/simple_buildings.h"
#include "core/generator/simple_floor.h"

namespace citygen {
namespace {

// For each block, a building whose materials the whole cell's masses share: the first in the block
// of the cell's commonest facade and roofing, or else the cell's first.
class TypicalBuildings {
 public:
  explicit TypicalBuildings(const District& district) {
    std::map<Look, size_t> counts;
    size_t most = 0;
    for (const BuiltBlock& built : district.blocks) {
      for (const Building& building : *built.buildings) {
        const size_t count = ++counts[LookOf(building)];
        if (count > most) most = count, of_cell_ = &building;
      }
    }
  }

  // The block must have a building.
  const Building& Of(const BuiltBlock& built) const {
    const auto found = std::ranges::find(*built.buildings, LookOf(*of_cell_), LookOf);
    return found == built.buildings->end() ? *of_cell_ : *found;
  }

 private:
  using Look = std::pair<std::string_view, std::string_view>;

  static Look LookOf(const Building& building) {
    return {building.facade ? building.facade->name : "",
            building.roofing ? building.roofing->name : ""};
  }

  const Building* of_cell_ = nullptr;
};

}  // namespace

ChunkSet SimpleChunks(const District& district, const ChunkSet* previous, Job& job) {
  ChunkSetBuilder chunks(v1::OWNER_KIND_CELL, Raw(district.cell->id), district.lod);
  const auto add = [&](v1::Layer layer, std::function<void(MeshBuilder&)> draw) {
    chunks.AddThing(ChunkSlot::At(layer, district.cell->anchor), district.key, std::move(draw));
  };
  const auto add_sheets = [&](v1::Layer layer, const std::vector<Sheet>& sheets) {
    add(layer, [&sheets](MeshBuilder& mesh) {
      for (const Sheet& sheet : sheets) mesh.Add(sheet);
    });
  };
  const SimpleFloor floor =
      job.Run(Stage::kChunks, [&] { return MakeSimpleFloor(district, job.terrain()); });
  add_sheets(v1::LAYER_PRIMARY_ROADS, floor.primary_roads);
  add_sheets(v1::LAYER_STREETS, floor.streets);
  add_sheets(v1::LAYER_BLOCKS, floor.blocks);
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
