#include "core/records/map_plan.h"

#include <numeric>

#include "citygen/v1/params.pb.h"
#include "core/buildings/packed_blocks.h"
#include "core/geometry/clip.h"
#include "core/geometry/predicates.h"
#include "core/records/face_plan.h"
#include "core/textmap/map_ground.h"

namespace citygen {
namespace {

constexpr int kWidestRoad = 4;  // Squares. More is an open place, with streets both ways.

template <typename Move>
std::vector<Polygon> OutlinesInPlan(const Islands& islands, Move move) {
  std::vector<Polygon> polygons = islands.Outlines();
  for (Polygon& polygon : polygons) {
    for (Ring& ring : polygon) std::ranges::transform(ring, ring.begin(), move);
  }
  return polygons;
}

// To the kerb, with square corners.
std::vector<Polygon> MapBlocks(const MapGround& ground) {
  const TextMap& map = ground.map();
  const Islands land(Tabulate(3 * map.squares.width(), 3 * map.squares.height(), [&](int x, int y) {
    const MapSquare kind = map.squares(x / 3, y / 3);
    return static_cast<uint8_t>(kind == MapSquare::kRoad
                                    ? ground.IsFootpath(x / 3, y / 3, x % 3, y % 3)
                                    : kind != MapSquare::kWater);
  }));
  const std::array parts = {0.0, ground.footpath_width(),
                            map.square_size - ground.footpath_width()};
  const auto metres = [&](double third) {
    return std::floor(third / 3) * map.square_size + parts[static_cast<size_t>(third) % 3];
  };
  return OutlinesInPlan(land, [&](Vec2 p) { return map.corner + Vec2{metres(p.x), metres(p.y)}; });
}

// The lines between the middles of road squares, but for those that only cross a wide road.
class MapStreets {
 public:
  explicit MapStreets(const MapGround& ground)
      : ground_(ground), lengths_{RunLengths(1, 0), RunLengths(0, 1)} {}

  // Along x if `axis` is 0, and along y if it is 1.
  void AddAlong(int axis, double z, Plan& plan) const {
    const TextMap& map = ground_.map();
    const int dx = 1 - axis;
    const int dy = axis;
    const auto is_junction = [&](int x, int y) {
      return Joins(x, y, 1 - axis) || Joins(x - dy, y - dx, 1 - axis);
    };
    for (int y = 0; y < map.squares.height(); ++y) {
      for (int x = 0; x < map.squares.width(); ++x) {
        if (!Joins(x, y, axis) || (Joins(x - dx, y - dy, axis) && !is_junction(x, y))) continue;
        int n = 1;
        while (Joins(x + n * dx, y + n * dy, axis) && !is_junction(x + n * dx, y + n * dy)) ++n;
        const Vec2 start = Snap(map.InPlan({x + 0.5, y + 0.5}));
        const Vec2 end = Snap(map.InPlan({x + n * dx + 0.5, y + n * dy + 0.5}));
        plan.streets.push_back(
            {{At(start, z), At(end, z)}, map.square_size - 2 * ground_.footpath_width(), true});
      }
    }
  }

 private:
  // For each road square, how many lie in a line with it.
  SquareGrid<uint16_t> RunLengths(int dx, int dy) const {
    SquareGrid<uint16_t> lengths(ground_.map().squares.width(), ground_.map().squares.height());
    for (int y = 0; y < lengths.height(); ++y) {
      for (int x = 0; x < lengths.width(); ++x) {
        if (ground_.IsRoad(x - dx, y - dy)) continue;
        int n = 0;
        while (ground_.IsRoad(x + n * dx, y + n * dy)) ++n;
        for (int i = 0; i < n; ++i) lengths(x + i * dx, y + i * dy) = n;
      }
    }
    return lengths;
  }

  // Whether a street runs from a square to the next.
  bool Joins(int x, int y, int axis) const {
    const int next_x = x + 1 - axis;
    const int next_y = y + axis;
    if (!ground_.IsRoad(x, y) || !ground_.IsRoad(next_x, next_y)) return false;
    const int length = lengths_[axis](x, y);
    const auto& across = lengths_[1 - axis];
    return length > kWidestRoad || length >= std::min(across(x, y), across(next_x, next_y));
  }

  const MapGround& ground_;
  std::array<SquareGrid<uint16_t>, 2> lengths_;
};

// A place just inside a foot. Its first corner is convex.
Vec2 InsideFoot(const Ring& foot) {
  constexpr double kStep = 0.03;  // Metres.
  return foot[0] + (Unit(foot[1] - foot[0]) + Unit(foot.back() - foot[0])) * kStep;
}

void AddLotsAndBuildings(const TextMap& map, std::span<const Placed> models, Plan& plan) {
  const Islands land = IslandsOf(map, MapSquare::kEmpty);
  // An island points to an earlier one that an arch joins it to, or else to itself.
  std::vector<size_t> joined(land.bounds().size());
  std::iota(joined.begin(), joined.end(), 0);
  const auto first_of = [&](size_t island) {
    while (joined[island] != island) island = joined[island] = joined[joined[island]];
    return island;
  };
  const auto first_under = [&](const Ring& foot) {
    const Vec2 square = (InsideFoot(foot) - map.corner) / map.square_size;
    return first_of(land.IslandAt(static_cast<int>(square.x), static_cast<int>(square.y)));
  };
  plan.buildings.reserve(models.size());
  for (const Placed& placed : models) {
    Plan::Building& building =
        plan.buildings.emplace_back(InPlan(PackedBuilding(placed, {1, 0}, 0), CellId{}));
    building.lot = first_under(building.footprint);
    for (const Ring& foot : building.more_rings) {
      const size_t other = first_under(foot);
      joined[std::max(other, building.lot)] = std::min(other, building.lot);
      building.lot = std::min(other, building.lot);
    }
  }

  std::vector<Polygon> outlines = OutlinesInPlan(land, [&](Vec2 p) { return map.InPlan(p); });
  std::vector<size_t> lot_of(outlines.size());
  for (size_t island = 0; island < outlines.size(); ++island) {
    std::span<const Ring> rings = outlines[island];
    if (first_of(island) == island) {
      lot_of[island] = plan.lots.size();
      plan.lots.push_back({Key().With(rings[0][0]).value() >> 11, CellId{}, false, rings[0]});
      rings = rings.subspan(1);
    }
    std::vector<Ring>& more = plan.lots[lot_of[first_of(island)]].more_rings;
    more.insert(more.end(), rings.begin(), rings.end());
  }
  for (Plan::Building& building : plan.buildings) {
    Plan::Lot& lot = plan.lots[lot_of[first_of(building.lot)]];
    lot.built = true;
    building.lot = lot.id;
  }
}

// A lot that is built on stays, wherever it lies.
void KeepWhatMeets(const Box& tiles, Plan& plan) {
  const auto misses = [&](const Ring& ring) { return !Bounds(ring).Meets(tiles); };
  std::erase_if(plan.water, [&](const Polygon& water) { return misses(water[0]); });
  std::erase_if(plan.blocks, [&](const Plan::Block& block) { return misses(block.polygon[0]); });
  std::erase_if(plan.lots, [&](const Plan::Lot& lot) { return !lot.built && misses(lot.ring); });
  std::erase_if(plan.streets, [&](const Plan::Street& street) {
    return misses({street.points[0].xy(), street.points[1].xy()});
  });
  plan.cells[0].polygon = Intersect(plan.cells[0].polygon, std::array{RingOf(tiles)})[0];
}

}  // namespace

Plan MapPlan(const TextMap& map, const v1::CellParams& params, std::span<const Placed> placed,
             const Box& part) {
  const MapGround ground(map, params.blocks().footpath_width(), params.blocks().footpath_height());
  Plan plan;
  plan.cells.push_back({CellId{}, params.preset(), {RingOf({map.corner, -map.corner})}});
  plan.water =
      OutlinesInPlan(IslandsOf(map, MapSquare::kWater), [&](Vec2 p) { return map.InPlan(p); });
  for (Polygon& block : MapBlocks(ground)) plan.blocks.push_back({CellId{}, std::move(block)});
  const MapStreets streets(ground);
  for (const int axis : {0, 1}) streets.AddAlong(axis, -params.blocks().footpath_height(), plan);
  AddLotsAndBuildings(map, placed, plan);
  KeepWhatMeets(part, plan);
  return plan;
}

}  // namespace citygen
