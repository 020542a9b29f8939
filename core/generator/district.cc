#include "core/generator/district.h"

#include <map>

#include "citygen/v1/params.pb.h"
#include "core/buildings/model_library.h"
#include "core/buildings/packed_blocks.h"
#include "core/generator/map_district.h"
#include "core/generator/surroundings.h"

namespace citygen {
namespace {

Key KeyOf(const google::protobuf::MessageLite& message) {
  return Key().WithBytes(message.SerializeAsString());
}

// A footpath, then meadows, with a third of the trees that the city's defaults ask for.
std::shared_ptr<const v1::CellParams> CountrysideParams(const CityModel& model) {
  const v1::BlockParams& defaults = model.settings().cell_defaults().blocks();
  auto params = std::make_shared<v1::CellParams>();
  params->mutable_streets()->set_pattern(v1::STREET_PATTERN_NONE);
  params->mutable_blocks()->set_footpath_width(2);
  params->mutable_blocks()->set_footpath_height(0.2);
  params->mutable_blocks()->set_kerb_radius(5);
  params->mutable_blocks()->set_tree_density(
      defaults.has_tree_density() ? defaults.tree_density() / 3 : 10);
  params->mutable_lots()->set_method(v1::LOT_METHOD_NONE);
  return params;
}

class DistrictMaker {
 public:
  DistrictMaker(std::shared_ptr<const PlottedCell> cell, Lod lod, const District* previous,
                Job& job)
      : district_(std::make_shared<District>(District{std::move(cell), lod})),
        cell_(district_->cell.get()),
        previous_(previous),
        job_(job),
        countryside_(cell_ ? nullptr : CountrysideParams(job.model())),
        params_(cell_ ? *cell_->params : *countryside_),
        library_(params_.buildings(), job.model().models()),
        seed_(Key(job.model().seed()).With(params_.seed())),
        surroundings_(
            cell_ ? SurroundingsOf(cell_->face, job.model())
                  : SurroundingsOf(job.model().outside(), job.model(), Horizon(job.model()))) {
    const v1::BlockParams& blocks = params_.blocks();
    auto facades = std::make_shared<Facades>(params_.buildings(), job.model().facade_tiles());
    const bool same = previous && previous->facades.key == facades->key();
    district_->facades = same ? previous->facades : Cached<Facades>{facades->key(), facades};
    layout_key_ = surroundings_.key.With(seed_)
                      .With(KeyOf(params_.streets()))
                      .With(blocks.footpath_width())
                      .With(blocks.kerb_radius());
    if (cell_) layout_key_ = layout_key_.With(cell_->anchor).With(cell_->anchor_direction);
    block_rules_ = job.terrain().key().With(blocks.footpath_width()).With(blocks.footpath_height());
    lot_rules_ = seed_.With(KeyOf(params_.lots()));
    building_rules_ = KeyOf(params_.buildings()).With(facades->key()).With(library_.key());
    prop_rules_ = KeyOf(blocks);
    district_->key = layout_key_.With(KeyOf(params_))
                         .With(building_rules_)
                         .With(job.debug_layers())
                         .With(static_cast<int>(lod));
  }

  Key key() const { return district_->key; }

  DistrictPtr Make(const ChunkSet* former_chunks) && {
    District& district = *district_;
    district.boundary =
        Reuse(previous_ ? &previous_->boundary : nullptr, surroundings_.key, Stage::kPrimaryRoads,
              [&] { return MakeBoundary(surroundings_, job_.terrain()); });
    district.layout = Reuse(previous_ ? &previous_->layout : nullptr, layout_key_, Stage::kStreets,
                            [&] { return MakeLayout(*district.boundary); });
    if (params_.buildings().packing().share() > 0) MakeStock();
    MakeBlocks();
    if (job_.cancelled()) return nullptr;
    district.chunks = (cell_ && district.lod != Lod::kFull ? SimpleChunks : DistrictChunks)(
        district, former_chunks, job_);
    Tally();
    return std::move(district_);
  }

 private:
  template <typename T, typename Work>
  Cached<T> Reuse(const Cached<T>* old, Key key, Stage stage, Work work) {
    if (old != nullptr && old->key == key) return *old;
    return {key, std::make_shared<const T>(job_.Run(cell_ ? stage : Stage::kTerrain, work))};
  }

  StreetLayout MakeLayout(const CellBoundary& boundary) const {
    StreetLayout layout;
    if (cell_) {
      layout.streets = LayStreets(boundary, job_.terrain(), params_, seed_.With(cell_->anchor),
                                  cell_->anchor, cell_->anchor_direction);
    }
    layout.kerbs = LayKerbs(boundary, layout.streets, params_.blocks());
    return layout;
  }

  void MakeStock() {
    const v1::BuildingParams& params = params_.buildings();
    const auto models = job_.model().models();
    district_->packing = Reuse(previous_ ? &previous_->packing : nullptr, StockKey(params, models),
                               Stage::kBuildings, [&] {
                                 return Packing{std::make_shared<Stock>(
                                     ModelsToPack(params, models), RulesOf(params.packing()))};
                               });
  }

  void MakeBlocks() {
    std::map<Key, const BuiltBlock*> known;
    if (previous_) {
      for (const BuiltBlock& built : previous_->blocks) known[built.block.key] = &built;
    }
    const std::vector<BlockOutline>& outlines = district_->layout->kerbs.blocks;
    district_->blocks.resize(outlines.size());
    job_.pool().ForEach(outlines.size(), [&](size_t i) {
      if (job_.cancelled()) return;
      const Key key = block_rules_.With(outlines[i].key);
      const auto old = known.find(key);
      district_->blocks[i] =
          BuildBlock(outlines[i], key, old == known.end() ? nullptr : old->second);
    });
  }

  BuiltBlock BuildBlock(const BlockOutline& outline, Key key, const BuiltBlock* old) {
    BuiltBlock built;
    built.block = Reuse(old ? &old->block : nullptr, key, Stage::kBlocks, [&] {
      return MakeBlock(outline, job_.terrain(), params_.blocks(), district_->boundary->near_water);
    });
    const bool packed = IsPacked(*built.block, params_.buildings().packing(), seed_);
    key = key.With(lot_rules_).With(packed);
    built.lots = Reuse(old ? &old->lots : nullptr, key, Stage::kLots, [&] {
      return packed ? WholeLots(*built.block)
                    : MakeLots(built.block->parcels, params_.lots(), seed_);
    });
    key = key.With(building_rules_);
    built.buildings = Reuse(old ? &old->buildings : nullptr, key, Stage::kBuildings, [&] {
      if (packed)
        return PackLots(*built.lots, built.block->ground, *district_->packing->stock, seed_);
      return library_.Replace(DesignBuildings(*built.lots, built.block->ground, params_.buildings(),
                                              *district_->facades),
                              *built.lots);
    });
    if (district_->lod != Lod::kFull) {
      built.props = {Key(), std::make_shared<std::vector<Prop>>()};
      return built;
    }
    built.props = Reuse(old ? &old->props : nullptr, key.With(prop_rules_), Stage::kBuildings, [&] {
      return library_.Replace(PlaceProps(*built.block, *built.buildings, params_.blocks(), seed_),
                              packed ? std::span<const Lot>() : *built.lots, *built.buildings,
                              built.block->ground);
    });
    return built;
  }

  void Tally() {
    District& district = *district_;
    const auto note = [&](bool sound, Stage stage, std::span<const Vec3> points, const char* what) {
      if (sound) return;
      const Box bounds = Bounds(Flattened(points));
      district.fallbacks.push_back(
          {stage, bounds.centre(), bounds.size().x * bounds.size().y,
           std::string("the edges of ") + what + " cross too often; it may have a gap"});
    };
    const PavedArea& primary = district.boundary->carriageway;
    const PavedArea& streets = district.layout->kerbs.carriageway;
    note(primary.sound, Stage::kPrimaryRoads, primary.points, "a junction");
    note(streets.sound, Stage::kStreets, streets.points, "a junction");
    CityCounts& counts = district.counts;
    for (const BuiltBlock& built : district.blocks) {
      const Block& block = *built.block;
      note(block.footpath.sound, Stage::kBlocks, block.footpath.points, "a footpath");
      note(block.ground.sound(), Stage::kBlocks, block.ground.points(), "a block");
      counts.lots += built.lots->size();
      counts.buildings += built.buildings->size();
    }
    counts.cells = cell_ != nullptr;
    counts.streets = district.layout->streets.streets.size();
    counts.blocks = cell_ ? district.blocks.size() : 0;
    counts.fallbacks = district.fallbacks.size();
    CountChunks(district);
  }

  std::shared_ptr<District> district_;
  const PlottedCell* cell_;
  const District* previous_;
  Job& job_;
  std::shared_ptr<const v1::CellParams> countryside_;
  const v1::CellParams& params_;
  ModelLibrary library_;
  Key seed_;
  Surroundings surroundings_;
  Key layout_key_;
  Key block_rules_;
  Key lot_rules_;
  Key building_rules_;
  Key prop_rules_;
};

}  // namespace

DistrictPtr MakeDistrict(std::shared_ptr<const PlottedCell> cell, Lod lod,
                         const DistrictPtr& previous, Job& job, const District* kin) {
  if (job.cancelled()) return nullptr;
  if (job.model().text_map()) return MakeMapDistrict(lod, previous, job, kin);
  DistrictMaker maker(std::move(cell), lod, kin ? kin : previous.get(), job);
  if (previous && previous->key == maker.key()) return previous;
  return std::move(maker).Make(previous && previous->lod == lod ? &previous->chunks : nullptr);
}

Key SettingsKey(const CityModel& model) {
  if (model.text_map()) return MapKey(model);
  Key key = Key(model.seed()).With(model.terrain()->key());
  key = key.With(KeyOf(model.settings().cell_defaults().blocks()));
  for (const v1::FacadeTile& tile : model.facade_tiles()) key = key.With(KeyOf(tile));
  for (const v1::Model& own : model.settings().models()) key = key.With(KeyOf(own));
  return key;
}

// Whole tiles, so that it seldom changes with an edit.
Box Horizon(const CityModel& model) {
  constexpr double kMargin = 600;  // Metres, at least.
  if (const auto& map = model.text_map()) return {map->corner, -map->corner};
  const Box& city = model.outside().bounds;
  const Box box = (city.empty() ? Box{{0, 0}, {0, 0}} : city).Grown(kMargin);
  return {Vec2{std::floor(box.min.x / kTileSize), std::floor(box.min.y / kTileSize)} * kTileSize,
          Vec2{std::ceil(box.max.x / kTileSize), std::ceil(box.max.y / kTileSize)} * kTileSize};
}

}  // namespace citygen
