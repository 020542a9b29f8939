#include "core/buildings/packed_blocks.h"

#include "citygen/v1/params.pb.h"
#include "core/buildings/model_library.h"
#include "core/buildings/stock_shapes.h"
#include "core/geometry/predicates.h"
#include "core/packing/pack_area.h"
#include "core/streets/road_mesh.h"

namespace citygen {
namespace {

// Metres. The ground is sampled at the corners of squares, and may stray a little between them.
constexpr double kPackedPlinthRise = 0.0625;
constexpr double kPackedFooting = 0.5;
constexpr Colour kPlinthTint = {190, 184, 174, 255};

// The same for most rings that differ only slightly.
Key KeyOfPlace(std::span<const Vec2> ring, Key seed) {
  constexpr double kCoarseness = 16;  // Metres.
  const Vec2 middle = Centroid(ring) / kCoarseness;
  return seed.With(Vec2{std::floor(middle.x), std::floor(middle.y)});
}

void AddPlinth(const Ring& foot, const Building& building, MeshBuilder& mesh) {
  const MaterialSpec& blank = material::kBlankWall;
  std::vector<Vec3> top;
  for (size_t i = 0; i < foot.size(); ++i) {
    const Vec2 next = foot[Next(i, foot.size())];
    const Vec2 tiles = {Distance(foot[i], next) / blank.width,
                        (building.base - building.floor) / blank.height};
    mesh.AddWall(blank.name, foot[i], next, building.base, building.floor, {}, tiles, kPlinthTint);
    top.push_back(At(foot[i], building.floor));
  }
  if (foot.size() == 4) {
    return mesh.AddDeck(blank.name, foot, building.floor, {blank.width, blank.height}, kPlinthTint);
  }
  std::vector<DirectedEdge> edges;
  AddRingEdges(0, top.size(), edges);
  SurfaceMesh surface = FlatSurface(blank, top, Triangulation(top, edges).Inside());
  for (SurfaceMesh::Point& p : surface.points) p.colour = kPlinthTint;
  mesh.Add(surface);
}

}  // namespace

PackingRules RulesOf(const v1::PackingParams& params) {
  // They may come from different levels of inheritance, and so in either order.
  const double least = std::min(params.min_scale(), params.max_scale());
  const double most = std::max(params.min_scale(), params.max_scale());
  return {.three_d = params.occupancy() == v1::OCCUPANCY_3D,
          .resolution = params.resolution(),
          .gap = params.gap(),
          .cover = params.cover(),
          .passes = static_cast<int>(params.passes()),
          .min_scale = least,
          .max_scale = most,
          .tint = params.tint()};
}

std::vector<WeightedModel> ModelsToPack(const v1::BuildingParams& params,
                                        std::span<const ModelPtr> models) {
  std::vector<WeightedModel> listed = ListedModels(params, models);
  return listed.empty() ? StockShapes() : listed;
}

Building PackedBuilding(const Placed& placed, Vec2 along, uint64_t lot) {
  const StockItem& item = *placed.item;
  for (int i = 0; i < placed.turns; ++i) along = Left(along);
  const auto in_plan = [&](Vec2 p) { return Snap(placed.at + Rotate(p, along)); };
  Building building = {.lot = lot, .model = item.model, .wall_tint = placed.tint};
  building.base = building.floor = Snap(placed.floor);
  if (placed.low < placed.floor) {
    building.floor += kPackedPlinthRise;
    building.base = Snap(placed.low - kPackedFooting);
  }
  building.top = building.floor + kModelLift + item.scale * item.model->size.z;
  building.body.foot = building.base;
  const Vec2 half = item.model->size.xy() * (item.scale / 2);
  for (const Vec2 corner : {-half, {half.x, -half.y}, half, {-half.x, half.y}}) {
    building.body.plan.push_back(in_plan(corner));
  }
  auto feet = std::make_shared<std::vector<Ring>>(item.feet);
  const Key place = item.model->key.WithArray(building.body.plan);
  building.id = place.value() >> 11;
  building.key = place.With(building.base).With(building.top).WithArray(placed.tint);
  for (Ring& foot : *feet) {
    for (Vec2& p : foot) p = in_plan(p);
    building.key = building.key.WithArray(foot);
  }
  building.feet = std::move(feet);
  return building;
}

bool IsPacked(const Block& block, const v1::PackingParams& params, Key seed) {
  const double share = params.share();
  return share > 0 && KeyOfPlace(block.outline.corners[0], seed).With("packed").Chance(share);
}

std::vector<Lot> WholeLots(const Block& block) {
  std::vector<Lot> lots;
  for (const Parcel& parcel : block.parcels) {
    Lot& lot = lots.emplace_back();
    lot.ring.assign(parcel.ring.begin(), parcel.ring.end());
    lot.frontage.assign(parcel.frontage.begin(), parcel.frontage.end());
    lot.key = Key().WithArray(parcel.ring);
    lot.id = lot.key.value() >> 11;
  }
  return lots;
}

std::vector<Building> PackLots(std::span<const Lot> lots, const Ground& ground, const Stock& stock,
                               Key seed) {
  std::vector<Building> buildings;
  int hint = 0;
  for (const Lot& lot : lots) {
    std::vector<size_t> streets;
    for (size_t i = 0; i < lot.frontage.size(); ++i) {
      if (lot.frontage[i] != Frontage::kNone) streets.push_back(i);
    }
    if (streets.empty()) continue;
    const PackedArea area = PackArea(
        lot.ring, streets, [&](Vec2 p) { return ground.HeightAt(p, hint); }, stock,
        KeyOfPlace(lot.ring, seed));
    for (const Placed& placed : area.placed) {
      buildings.push_back(PackedBuilding(placed, area.along, lot.id));
    }
  }
  return buildings;
}

void AddPackedModel(const Building& building, MeshBuilder& mesh) {
  if (building.base < building.floor) {
    for (const Ring& foot : *building.feet) AddPlinth(foot, building, mesh);
    mesh.EndBuilding(building.id);
  }
  AddModelInstance(building, building.wall_tint, mesh);
}

}  // namespace citygen
