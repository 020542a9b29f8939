#include "core/chunks/map_chunks.h"

#include "citygen/v1/params.pb.h"
#include "core/geometry/portable_math.h"

namespace citygen {
namespace {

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

}  // namespace

MapChunks::MapChunks(const TextMap& map, const v1::CellParams& params,
                     std::span<const ModelPtr> models, Cached<Packing> packing, Key seed, Key key)
    : packing_(std::move(packing)),
      key_(key),
      ground_(map, params.blocks().footpath_width(), params.blocks().footpath_height()),
      planting_(ground_, packing_->placed, params.blocks(), seed),
      library_(params.buildings(), models),
      ground_key_(map.key.With(ground_.footpath_width()).With(params.blocks().footpath_height())) {
  for (const Placed& placed : packing_->placed) {
    tiles_[ChunkSlot::At(v1::LAYER_BUILDINGS, placed.at)].push_back(&placed);
    auto& box = boxes_[placed.item->model.get()];
    if (!box) box = BoxFor(*placed.item->model);
  }
}

std::span<const Placed* const> MapChunks::PlacedIn(int32_t x, int32_t y) const {
  const auto tile = tiles_.find({v1::LAYER_BUILDINGS, x, y});
  if (tile == tiles_.end()) return {};
  return tile->second;
}

void MapChunks::AddTile(int32_t x, int32_t y, Lod lod, ChunkSetBuilder& chunks) const {
  const SquareRange range = SquaresOfTile(ground_.map(), x, y);
  chunks.AddSurfaces({v1::LAYER_TERRAIN, x, y}, ground_.map().key,
                     [this, range] { return ground_.LandSurfaces(range); });
  chunks.AddSurfaces({v1::LAYER_PRIMARY_ROADS, x, y}, ground_key_,
                     [this, range] { return ground_.RoadSurfaces(range); });
  chunks.AddThing({v1::LAYER_BUILDINGS, x, y}, packing_.key, [this, x, y, lod](MeshBuilder& mesh) {
    for (const Placed* placed : PlacedIn(x, y)) {
      const Model& model = *placed->item->model;
      mesh.AddInstance(lod == Lod::kFull ? model.prototype : boxes_.at(&model),
                       At(placed->at, kModelLift), placed->turns * (kPi / 2), placed->item->scale,
                       placed->tint);
    }
  });
  if (lod != Lod::kFull) return;
  chunks.AddThing({v1::LAYER_DETAILS, x, y}, key_, [this, range](MeshBuilder& mesh) {
    for (const Prop& prop : library_.Replace(planting_.PropsIn(range), {}, {}, Ground())) {
      AddProp(prop, mesh);
    }
  });
}

}  // namespace citygen
