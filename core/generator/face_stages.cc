#include "core/generator/face_stages.h"

#include <map>

#include "citygen/v1/params.pb.h"
#include "core/buildings/model_library.h"
#include "core/buildings/packed_blocks.h"
#include "core/chunks/face_chunks.h"

namespace citygen {
namespace {

// A stage is given all of its parameters but those that are cleared here, so that changing one of
// these does not run it again.

v1::BlockParams WithoutProps(v1::BlockParams params) {
  params.clear_tree_density();
  params.clear_avenue_tree_spacing();
  params.clear_lamp_spacing();
  return params;
}

v1::CellParams ForStreets(const v1::CellParams& all) {
  v1::CellParams params;
  *params.mutable_streets() = all.streets();
  *params.mutable_blocks() = WithoutProps(all.blocks());
  params.mutable_blocks()->clear_footpath_height();
  return params;
}

StreetLayout MakeLayout(const CellBoundary& boundary, const Terrain& terrain,
                        const v1::CellParams& params, Key seed, Vec2 anchor, Vec2 direction,
                        const std::atomic<bool>* cancel) {
  StreetLayout layout = {
      LayStreets(boundary, terrain, params, seed.With(anchor), anchor, direction, cancel)};
  layout.kerbs = LayKerbs(boundary, layout.streets, params.blocks());
  return layout;
}

Stock MakeStock(const v1::BuildingParams& params, const std::vector<ModelPtr>& models) {
  return {ModelsToPack(params, models), RulesOf(params.packing())};
}

std::vector<Lot> DivideBlock(const Block& block, const v1::LotParams& params, bool packed,
                             Key seed) {
  return packed ? WholeLots(block) : MakeLots(block.parcels, params, seed);
}

std::vector<Building> PackBlock(const Block& block, const std::vector<Lot>& lots,
                                const Stock& stock, Key seed) {
  return PackLots(lots, block.ground, stock, seed);
}

std::vector<Building> BuildOnLots(const Block& block, const std::vector<Lot>& lots,
                                  const v1::BuildingParams& params, const Facades& facades,
                                  const ModelLibrary& library) {
  return library.Replace(DesignBuildings(lots, block.ground, params, facades), lots);
}

std::vector<Prop> FurnishBlock(const Block& block, const std::vector<Lot>& lots, bool packed,
                               const std::vector<Building>& buildings,
                               const v1::BlockParams& params, const ModelLibrary& library,
                               Key seed) {
  return library.Replace(PlaceProps(block, buildings, params, seed),
                         packed ? std::span<const Lot>() : lots, buildings, block.ground);
}

class FaceStages {
 public:
  FaceStages(const FaceInput& input, const FaceRecords& old, Job& job)
      : input_(input), old_(old), job_(job) {}

  FaceRecords Run(bool with_props) && {
    const PlottedCell& cell = *input_.cell;
    // Buildings that are taken over point into the facades that they were made with.
    face_.facades = old_.facades.key == rules_.facades.key ? old_.facades : rules_.facades;
    face_.boundary = RunStage(job_, Stage::kPrimaryRoads, old_.boundary, MakeBoundary,
                              input_.surroundings, terrain_);
    face_.layout =
        RunStage(job_, Stage::kStreets, old_.layout, MakeLayout, face_.boundary, terrain_,
                 WithKey(ForStreets(params_)), rules_.seed, cell.anchor, cell.anchor_direction,
                 // What a cancelled job makes is never kept.
                 Keyed<const std::atomic<bool>*>{{}, job_.options().cancel});
    if (params_.buildings().packing().share() > 0) {
      face_.stock = RunStage(job_, Stage::kBuildings, old_.stock, MakeStock, buildings_,
                             rules_.keyed_models());
    }
    std::map<Key, const BuiltBlock*> known;
    for (const BuiltBlock& built : old_.blocks) known[built.block->outline.key] = &built;
    const std::vector<BlockOutline>& outlines = face_.layout->kerbs.blocks;
    face_.blocks.resize(outlines.size());
    const BuiltBlock none;
    job_.ForEach(outlines.size(), [&](size_t i) {
      if (job_.cancelled()) return;
      const auto old = known.find(outlines[i].key);
      face_.blocks[i] = RunBlock(outlines[i], old == known.end() ? none : *old->second, with_props);
    });
    return std::move(face_);
  }

 private:
  BuiltBlock RunBlock(const BlockOutline& outline, const BuiltBlock& old, bool with_props) {
    BuiltBlock built;
    built.block = RunStage(job_, Stage::kBlocks, old.block, MakeBlock, outline, terrain_, paving_,
                           face_.boundary->near_water);
    const bool packed = IsPacked(*built.block, params_.buildings().packing(), rules_.seed);
    built.lots = RunStage(job_, Stage::kLots, old.lots, DivideBlock, built.block, lots_, packed,
                          rules_.seed);
    built.buildings = packed
                          ? RunStage(job_, Stage::kBuildings, old.buildings, PackBlock, built.block,
                                     built.lots, face_.stock, rules_.seed)
                          : RunStage(job_, Stage::kBuildings, old.buildings, BuildOnLots,
                                     built.block, built.lots, buildings_, face_.facades, library_);
    built.props =
        with_props ? RunStage(job_, Stage::kBuildings, old.props, FurnishBlock, built.block,
                              built.lots, packed, built.buildings, blocks_, library_, rules_.seed)
                   : Cached<std::vector<Prop>>{{}, std::make_shared<std::vector<Prop>>()};
    return built;
  }

  const FaceInput& input_;
  const FaceRecords& old_;
  Job& job_;
  FaceRecords face_ = {input_.cell};

  const FaceRules& rules_ = input_.rules;
  const Terrain& terrain_ = *rules_.terrain;
  const v1::CellParams& params_ = *rules_.params;
  const v1::BlockParams paving_params_ = WithoutProps(params_.blocks());
  const Keyed<v1::BlockParams> paving_ = WithKey(paving_params_);
  const Keyed<v1::BlockParams> blocks_ = WithKey(params_.blocks());
  const Keyed<v1::LotParams> lots_ = WithKey(params_.lots());
  const Keyed<v1::BuildingParams> buildings_ = WithKey(params_.buildings());
  const ModelLibrary models_ = {params_.buildings(), rules_.models};
  const Keyed<ModelLibrary> library_ = {buildings_.key.With(rules_.keyed_models().key), models_};
};

void Tally(const FaceRecords& face, District& district) {
  const auto note = [&](bool sound, Stage stage, std::span<const Vec3> points, const char* what) {
    if (!sound) district.NoteUntangled(stage, points, what);
  };
  const PavedArea& primary = face.boundary->carriageway;
  const PavedArea& streets = face.layout->kerbs.carriageway;
  note(primary.sound, Stage::kPrimaryRoads, primary.points, "a junction");
  note(streets.sound, Stage::kStreets, streets.points, "a junction");
  CityCounts& counts = district.counts;
  for (const BuiltBlock& built : face.blocks) {
    const Block& block = *built.block;
    note(block.footpath.sound, Stage::kBlocks, block.footpath.points, "a footpath");
    note(block.ground.sound(), Stage::kBlocks, block.ground.points(), "a block");
    counts.lots += built.lots->size();
    counts.buildings += built.buildings->size();
  }
  counts.cells = 1;
  counts.streets = face.layout->streets.streets.size();
  counts.blocks = face.blocks.size();
}

}  // namespace

void MakeFace(const FaceInput& input, const Precedents& before, Job& job, District& district) {
  const PageRef& page = district.page;
  const FaceRecords none;
  district.records = std::make_shared<const FaceRecords>(
      FaceStages(input, before.records ? *before.records : none, job).Run(page.lod == Lod::kFull));
  if (job.cancelled()) return;
  const FaceRecords& face = *district.records;
  const Terrain& terrain = *input.rules.terrain;
  ChunkSetBuilder chunks(page.id.owner_kind, page.id.owner_id, page.lod);
  if (page.lod != Lod::kFull) {
    AddSimpleCell(face, page.lod, page.key, terrain, job, chunks);
  } else {
    AddFace(face, input.rules.terrain, page.debug_layers, chunks);
  }
  district.SetChunks(std::move(chunks).Finish(before.chunks(), terrain, job));
  Tally(face, district);
}

}  // namespace citygen
