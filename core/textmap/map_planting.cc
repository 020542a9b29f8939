#include "core/textmap/map_planting.h"

#include "citygen/v1/params.pb.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

constexpr double kParkDensity = 3;         // Times that of other open land.
constexpr double kMostMapTrees = 500'000;  // A map that would have more is planted more thinly.
constexpr double kBehindKerb = 0.5;        // Metres.

Prop MapTree(Vec2 at, double size, Key key) {
  const auto kind = static_cast<PropKind>(key.With("kind").Below(10) / 3);
  return {kind, At(Snap(at), 0), key.With("yaw").Below(16) * (kPi / 8),
          size * key.With("size").Uniform(0.75, 1.25)};
}

}  // namespace

MapPlanting::MapPlanting(const MapGround& ground, std::span<const Placed> placed,
                         const v1::BlockParams& params, Key key)
    : ground_(ground),
      params_(params),
      key_(key),
      covered_(ground.map().squares.width(), ground.map().squares.height()) {
  const TextMap& map = ground.map();
  for (const Placed& one : placed) {
    Vec2 half = one.item->model->size.xy() * (one.item->scale / 2);
    if (one.turns % 2 == 1) std::swap(half.x, half.y);
    const Vec2 low = (one.at - half - map.corner) / map.square_size;
    const Vec2 high = (one.at + half - map.corner) / map.square_size;
    for (int y = static_cast<int>(low.y); y < high.y && y < covered_.height(); ++y) {
      for (int x = static_cast<int>(low.x); x < high.x && x < covered_.width(); ++x) {
        covered_(x, y) = 1;
      }
    }
  }
  double open = 0;
  for (size_t i = 0; i < covered_.values().size(); ++i) {
    const MapSquare kind = map.squares.values()[i];
    if (covered_.values()[i] != 0) continue;
    open += kind == MapSquare::kPark ? kParkDensity : kind == MapSquare::kEmpty;
  }
  trees_per_square_ = std::min(params.tree_density() * map.square_size * map.square_size / 1e4,
                               kMostMapTrees / std::max(open, 1.0));
}

void MapPlanting::PlantSquare(int x, int y, std::vector<Prop>& props) const {
  const TextMap& map = ground_.map();
  const bool park = map.squares(x, y) == MapSquare::kPark;
  if (!park && map.squares(x, y) != MapSquare::kEmpty) return;
  const Key here = key_.With(x).With(y);
  const int count =
      static_cast<int>(trees_per_square_ * (park ? kParkDensity : 1) + here.Uniform());
  // Crowns keep further from the squares beside a building.
  const double reach = park ? 0.42 : 0.25;
  for (int i = 0; i < count; ++i) {
    const Key key = here.With(i);
    const Vec2 at = {x + 0.5 + key.With("x").Uniform(-reach, reach),
                     y + 0.5 + key.With("y").Uniform(-reach, reach)};
    props.push_back(MapTree(map.InPlan(at), park ? 1 : 0.8, key));
  }
}

void MapPlanting::FurnishLane(int x, int y, int side, std::vector<Prop>& props) const {
  const TextMap& map = ground_.map();
  // The two sides of a road take turns.
  const auto is_due = [&](double spacing) {
    const int squares = std::max(1, static_cast<int>(RoundToWhole(spacing / map.square_size)));
    return spacing > 0 && (side % 2 == 0 ? x : y) % squares == (side < 2 ? 0 : squares / 2);
  };
  const Vec2 out = {1.0 * kStepX[side], 1.0 * kStepY[side]};
  const double inset = std::max(ground_.footpath_width() - kBehindKerb, kBehindKerb / 2);
  const Vec2 at = map.InPlan(Vec2{x + 0.5, y + 0.5} + out / 2) - out * inset;
  const Vec2 aside = Left(out) * (map.square_size / 4);
  if (is_due(params_.lamp_spacing())) {
    props.push_back({PropKind::kLamp, At(Snap(at - aside), 0), Snap(Angle(-out)), 1});
  }
  if (is_due(params_.avenue_tree_spacing())) {
    props.push_back(MapTree(at + aside, 0.6, key_.With(at)));
    props.back().kind = PropKind::kLime;
  }
}

std::vector<Prop> MapPlanting::PropsIn(SquareRange range) const {
  std::vector<Prop> props;
  for (int y = range.south; y < range.north; ++y) {
    for (int x = range.west; x < range.east; ++x) {
      if (covered_(x, y) != 0) continue;
      PlantSquare(x, y, props);
      for (int side = 0; side < 4 && ground_.IsRoad(x, y); ++side) {
        if (ground_.HasLane(x, y, side)) FurnishLane(x, y, side, props);
      }
    }
  }
  return props;
}

}  // namespace citygen
