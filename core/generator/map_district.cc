#include "core/generator/map_district.h"

#include <map>

#include "core/buildings/model_library.h"
#include "core/buildings/packed_blocks.h"
#include "core/document/presets.h"
#include "core/generator/map_planting.h"
#include "core/geometry/portable_math.h"

namespace citygen {
namespace {

Box TileOf(const ChunkSlot& slot) {
  return {Vec2{slot.x + 0.0, slot.y + 0.0} * kTileSize,
          Vec2{slot.x + 1.0, slot.y + 1.0} * kTileSize};
}

// The squares whose middles lie in a tile.
SquareRange SquaresOfTile(const TextMap& map, int tile_x, int tile_y) {
  const auto first = [&](int tile, double corner, int count) {
    const double at = std::ceil((tile * kTileSize - corner) / map.square_size - 0.5);
    return std::clamp(static_cast<int>(at), 0, count);
  };
  const int width = map.squares.width();
  const int height = map.squares.height();
  return {first(tile_x, map.corner.x, width), first(tile_y, map.corner.y, height),
          first(tile_x + 1, map.corner.x, width), first(tile_y + 1, map.corner.y, height)};
}

// What stands for a model below full detail. The built-in shapes are plain enough as they are.
std::shared_ptr<const Prototype> BoxFor(const Model& model) {
  if (model.materials.empty()) return model.prototype;
  const MaterialSpec& wall = material::kBlankWall;
  const MaterialSpec& roof = material::kFlatRoof;
  const Vec2 half = model.size.xy() / 2;
  const Ring plan = {-half, {half.x, -half.y}, half, {-half.x, half.y}};
  MeshBuilder mesh({});
  for (size_t i = 0; i < plan.size(); ++i) {
    mesh.AddWall(wall.name, plan[i], plan[Next(i, 4)], 0, model.size.z, {}, {1, -1}, kWhite);
  }
  mesh.AddDeck(roof.name, plan, model.size.z, {roof.width, roof.height}, kWhite);
  return std::make_shared<Prototype>(
      Prototype{model.prototype->name + "_box", std::move(mesh).Finish().parts,
                static_cast<float>(Length(half)), model.prototype->height});
}

class MapChunks {
 public:
  MapChunks(const District& district, const v1::CellParams& params, Key seed, const CityModel& city)
      : district_(district),
        map_(*city.text_map()),
        ground_(map_, params.blocks().footpath_width(), params.blocks().footpath_height()),
        planting_(ground_, district.packing->placed, params.blocks(), seed),
        library_(params.buildings(), city.models()),
        ground_key_(
            map_.key.With(ground_.footpath_width()).With(params.blocks().footpath_height())),
        chunks_(v1::OWNER_KIND_TERRAIN, 0, district.lod) {}

  ChunkSet Make(const ChunkSet* previous, Job& job) && {
    const ChunkSlot first = ChunkSlot::At(v1::LAYER_TERRAIN, map_.corner);
    const ChunkSlot last = ChunkSlot::At(v1::LAYER_TERRAIN, -map_.corner);
    for (int x = first.x; x <= last.x; ++x) {
      for (int y = first.y; y <= last.y; ++y) AddTile(x, y);
    }
    for (const Placed& placed : district_.packing->placed) {
      tiles_[ChunkSlot::At(v1::LAYER_BUILDINGS, placed.at)].push_back(&placed);
      const Model& model = *placed.item->model;
      auto& shape = shapes_[&model];
      if (!shape) shape = district_.lod == Lod::kFull ? model.prototype : BoxFor(model);
    }
    for (const auto& tile : tiles_) {
      chunks_.AddThing(tile.first, district_.packing.key,
                       [this, &tile](MeshBuilder& mesh) { DrawModels(tile.second, mesh); });
    }
    return std::move(chunks_).Finish(previous, job);
  }

 private:
  void AddTile(int x, int y) {
    const SquareRange range = SquaresOfTile(map_, x, y);
    chunks_.AddSurfaces({v1::LAYER_TERRAIN, x, y}, map_.key,
                        [this, range] { return ground_.LandSurfaces(range); });
    chunks_.AddSurfaces({v1::LAYER_PRIMARY_ROADS, x, y}, ground_key_,
                        [this, range] { return ground_.RoadSurfaces(range); });
    if (district_.lod != Lod::kFull) return;
    chunks_.AddThing({v1::LAYER_DETAILS, x, y}, district_.key, [this, range](MeshBuilder& mesh) {
      for (const Prop& prop : library_.Replace(planting_.PropsIn(range), {}, {}, Ground())) {
        mesh.AddInstance(prop.own ? prop.own : PrototypeOf(prop.kind), prop.at, prop.yaw,
                         prop.scale);
      }
    });
  }

  void DrawModels(std::span<const Placed* const> models, MeshBuilder& mesh) const {
    for (const Placed* placed : models) {
      mesh.AddInstance(shapes_.at(placed->item->model.get()), At(placed->at, kModelLift),
                       placed->turns * (kPi / 2), placed->item->scale, placed->tint);
    }
  }

  const District& district_;
  const TextMap& map_;
  MapGround ground_;
  MapPlanting planting_;
  ModelLibrary library_;
  Key ground_key_;
  std::map<ChunkSlot, std::vector<const Placed*>> tiles_;
  std::map<const Model*, std::shared_ptr<const Prototype>> shapes_;
  ChunkSetBuilder chunks_;
};

}  // namespace

Key MapKey(const CityModel& model) {
  Key key = model.text_map()->key.With(model.seed());
  for (const ModelPtr& own : model.models())
    key = key.With(own->key).With(static_cast<int>(own->role));
  return key.WithBytes(model.settings().cell_defaults().SerializeAsString());
}

DistrictPtr MakeMapDistrict(Lod lod, const DistrictPtr& previous, Job& job, const District* kin) {
  const CityModel& city = job.model();
  const Key key = MapKey(city).With(static_cast<int>(lod));
  if (previous && previous->key == key) return previous;
  const auto district = std::make_shared<District>(District{.lod = lod, .key = key});

  const TextMap& map = *city.text_map();
  const v1::CellParams params = ResolveCellParams(city.settings().cell_defaults(), {});
  const Key seed = Key(city.seed()).With(params.seed());
  const Key packing_key = map.key.With(seed).With(StockKey(params.buildings(), city.models()));
  district->packing.key = packing_key;
  for (const District* other : {kin, previous.get()}) {
    if (other && other->packing.key == packing_key) district->packing = other->packing;
  }
  if (!district->packing.value) {
    district->packing.value = std::make_shared<const Packing>(job.Run(Stage::kBuildings, [&] {
      return PackMap(map, ModelsToPack(params.buildings(), city.models()),
                     RulesOf(params.buildings().packing()), seed);
    }));
  }
  if (job.cancelled()) return nullptr;

  district->chunks = MapChunks(*district, params, seed, city)
                         .Make(previous && previous->lod == lod ? &previous->chunks : nullptr, job);
  district->counts.buildings = district->packing->placed.size();
  if (district->counts.buildings == 0 && map.empty_squares > 0) {
    district->fallbacks.push_back(
        {Stage::kBuildings,
         {},
         map.empty_squares * map.square_size * map.square_size,
         "no model found room on the map; raise textMap.squareSize, or make the models smaller"});
    district->counts.fallbacks = 1;
  }
  CountChunks(*district);
  return district;
}

DistrictPtr MakeMapWindow(const Box& window, Lod lod, Job& job) {
  const DistrictPtr whole = MakeMapDistrict(lod, nullptr, job, nullptr);
  const auto misses = [&](const ChunkSlot& slot) {
    const Box tile = TileOf(slot);
    return tile.max.x <= window.min.x || window.max.x <= tile.min.x || tile.max.y <= window.min.y ||
           window.max.y <= tile.min.y;
  };
  const auto part = std::make_shared<District>(District{.lod = lod, .chunks = whole->chunks});
  std::erase_if(part->chunks.entries, [&](const auto& entry) { return misses(entry.slot); });
  const auto packing = std::make_shared<Packing>(*whole->packing);
  std::erase_if(packing->placed, [&](const Placed& placed) {
    return misses(ChunkSlot::At(v1::LAYER_BUILDINGS, placed.at));
  });
  part->packing.value = packing;
  part->counts.buildings = packing->placed.size();
  CountChunks(*part);
  return part->counts.chunks > 0 ? part : nullptr;
}

Box TilesOf(const District& district) {
  Box tiles;
  for (const ChunkSet::Entry& entry : district.chunks.entries) tiles.Add(TileOf(entry.slot));
  return tiles;
}

}  // namespace citygen
