#include "core/buildings/model_library.h"

#include "citygen/v1/params.pb.h"
#include "core/buildings/footprint.h"
#include "core/buildings/packed_blocks.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"

namespace citygen {
namespace {

constexpr double kPlinthRise = 0.125;  // Metres above the highest ground.
// Metres inside the footprint, so that neighbours' walls do not lie in one plane.
constexpr double kModelGap = 0.1;
constexpr int kScaleBisections = 10;

Convex RoomFor(const Model& model, const Convex& footprint) {
  return FitModel(footprint, model.size.xy(), model.min_scale, model.max_scale);
}

double ScaleOf(const Building& building) {
  return Distance(building.body.plan[0], building.body.plan[1]) / building.model->size.x;
}

}  // namespace

Convex FitModel(const Convex& room, Vec2 size, double least, double most) {
  if (room.size() < 3) return {};
  const Vec2 along = Unit(room[1] - room[0]);
  // Where the rectangle's middle can be: each edge moves in by how far the rectangle reaches that
  // way.
  const auto middles = [&](double scale) {
    absl::InlinedVector<double, 8> margins;
    for (size_t i = 0; i < room.size(); ++i) {
      const Vec2 edge = Unit(room[Next(i, room.size())] - room[i]);
      const double reach =
          std::abs(Cross(edge, along)) * size.x + std::abs(Dot(edge, along)) * size.y;
      margins.push_back(kModelGap + scale * reach / 2);
    }
    return InsetEdges(room, margins);
  };
  // No more fits than the room's bounds allow, and in a rectangular room no less.
  Box bounds;
  for (const Vec2 p : room) bounds.Add(Vec2{Dot(along, p - room[0]), Cross(along, p - room[0])});
  const Vec2 clear = bounds.Grown(-kModelGap - kFlush).size();
  most = std::min({most, clear.x / size.x, clear.y / size.y});
  if (most < least) return {};
  double scale = most;
  Convex places = middles(scale);
  if (places.empty()) {
    places = middles(scale = least);
    for (int i = 0; i < kScaleBisections && !places.empty(); ++i) {
      const double tried = (scale + most) / 2;
      Convex fewer = middles(tried);
      (fewer.empty() ? most : scale) = tried;
      if (!fewer.empty()) places = std::move(fewer);
    }
  }
  if (places.empty()) return {};

  // The middle of the stretch that is nearest the street.
  const auto depth = [&](Vec2 p) { return Cross(along, p - room[0]); };
  const double front = depth(std::ranges::min(places, {}, depth));
  Box nearest;
  for (const Vec2 p : places) {
    if (depth(p) < front + kModelGap / 4) nearest.Add(Vec2{Dot(along, p - room[0]), depth(p)});
  }
  Convex corners;
  for (const Vec2 corner : {Vec2{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}) {
    const Vec2 offset = Vec2{corner.x * size.x, corner.y * size.y} * (scale / 2);
    corners.push_back(Snap(room[0] + Rotate(nearest.centre() + offset, along)));
  }
  return corners;
}

std::vector<WeightedModel> ListedModels(const v1::BuildingParams& params,
                                        std::span<const ModelPtr> models) {
  std::vector<WeightedModel> listed;
  for (const v1::ModelShare& share : params.models()) {
    const double weight = share.has_weight() ? share.weight() : 1;
    const auto model = std::ranges::find(models, share.name(), &Model::name);
    if (model != models.end() && weight > 0) listed.push_back({*model, weight});
  }
  return listed;
}

ModelLibrary::ModelLibrary(const v1::BuildingParams& params, std::span<const ModelPtr> models)
    : params_(params) {
  double sum = 0;
  for (const auto& [model, weight] : ListedModels(params, models)) {
    buildings_.emplace_back(sum += weight, model);
    key_ = key_.With(model->key);
  }
  for (const ModelPtr& model : models) {
    if (model->role == Model::Role::kBuilding) continue;
    const bool tree = model->role == Model::Role::kTree;
    (tree ? trees_ : lamps_).push_back(model);
    key_ = key_.With(model->key).With(tree);
  }
}

ModelPtr ModelLibrary::Choose(const Lot& lot) const {
  if (buildings_.empty() || !lot.key.With("is model").Chance(params_.model_share())) return nullptr;
  const double drawn = lot.key.With("model").Uniform(0, buildings_.back().first);
  for (const auto& [sum, model] : buildings_) {
    if (drawn < sum) return model;
  }
  return buildings_.back().second;
}

std::vector<Building> ModelLibrary::Replace(std::vector<Building> buildings,
                                            std::span<const Lot> lots) const {
  if (buildings_.empty()) return buildings;
  auto lot = lots.begin();
  for (Building& building : buildings) {
    lot = std::find_if(lot, lots.end(), [&](const Lot& other) { return other.id == building.lot; });
    building.model = Choose(*lot);
    if (building.model == nullptr) continue;
    building.floor += kPlinthRise;
    building.upper.clear();
    building.street_edges = 0;
    building.body = {RoomFor(*building.model, FitFootprint(*lot, params_)), building.floor};
    if (building.body.plan.empty()) continue;
    building.top = building.floor + kModelLift + ScaleOf(building) * building.model->size.z;
    building.key = building.key.With(building.model->key).WithArray(building.body.plan);
  }
  std::erase_if(buildings, [](const Building& building) { return building.body.plan.empty(); });
  return buildings;
}

std::vector<Prop> ModelLibrary::Replace(std::vector<Prop> props, std::span<const Lot> lots,
                                        std::span<const Building> buildings,
                                        const Ground& ground) const {
  constexpr double kLotTreeScale = 0.75;
  int hint = 0;
  auto building = buildings.begin();
  for (const Lot& lot : buildings_.empty() ? std::span<const Lot>() : lots) {
    if (building != buildings.end() && building->lot == lot.id) {
      ++building;
      continue;
    }
    const ModelPtr model = Choose(lot);
    const Convex footprint = model ? FitFootprint(lot, params_) : Convex();
    if (footprint.empty() || !RoomFor(*model, footprint).empty()) continue;
    const Vec2 middle = Snap(Centroid(footprint));
    if (const std::optional<double> z = ground.HeightAt(middle, hint)) {
      props.push_back({PropKind::kLime, At(middle, Snap(*z)), 0, kLotTreeScale});
    }
  }
  for (Prop& prop : props) {
    const bool lamp = prop.kind == PropKind::kLamp;
    const std::vector<ModelPtr>& own = lamp ? lamps_ : trees_;
    if (own.empty()) continue;
    prop.own = own[Key().With(prop.at.xy()).Below(own.size())]->prototype;
    // The built-in lamp reaches east over the road, and a model's front is to the south.
    if (lamp) prop.yaw += kPi / 2;
  }
  return props;
}

void AddModelInstance(const Building& building, Colour tint, MeshBuilder& mesh) {
  const Convex& plan = building.body.plan;
  mesh.AddInstance(building.model->prototype,
                   At(Lerp(plan[0], plan[2], 0.5), building.floor + kModelLift),
                   Angle(plan[1] - plan[0]), ScaleOf(building), tint);
}

void AddModel(const Building& building, MeshBuilder& mesh) {
  if (building.feet) return AddPackedModel(building, mesh);
  const Convex& plan = building.body.plan;
  std::array<Vec3, 4> top;
  for (size_t i = 0; i < top.size(); ++i) top[i] = At(plan[i], building.floor);
  const MaterialSpec& blank = material::kBlankWall;
  mesh.AddFace(blank.name, top, {blank.width, blank.height}, building.trim_tint);
  mesh.EndBuilding(building.id);
  AddModelInstance(building, kWhite, mesh);
}

}  // namespace citygen
