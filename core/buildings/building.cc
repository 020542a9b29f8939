#include "core/buildings/building.h"

#include <array>

#include "citygen/v1/params.pb.h"
#include "core/base/assert.h"
#include "core/buildings/footprint.h"
#include "core/buildings/massing.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"
#include "core/parcels/hollows.h"

namespace citygen {
namespace {

constexpr double kLowest = 2.5;  // Metres.
constexpr double kTallest = 600;
constexpr double kFooting = 0.25;  // Metres, at least, from the lowest corner down to the base.
// Foundations come in steps, so that a slight change in the ground leaves the building as it was.
constexpr double kFoundationStep = 0.5;
constexpr double kSteepestSite = 0.42;
constexpr double kSillHeight = 0.9;

double FromTable(const v1::BuildingParams& params, Key key) {
  double total = 0;
  for (const v1::HeightShare& row : params.height_table()) total += row.weight();
  double drawn = key.Uniform(0, total);
  for (const v1::HeightShare& row : params.height_table()) {
    if ((drawn -= row.weight()) < 0) return row.height();
  }
  return params.height();
}

double DrawHeight(const v1::BuildingParams& params, Key key) {
  switch (params.height_distribution()) {
    case v1::HEIGHT_DISTRIBUTION_NORMAL:
      return params.height() * (1 + params.height_deviance() / 2 * key.Normal());
    case v1::HEIGHT_DISTRIBUTION_LOG_NORMAL:
      return params.height() * Exp(params.height_deviance() * key.Normal());
    case v1::HEIGHT_DISTRIBUTION_TABLE:
      return FromTable(params, key);
    default:
      return key.Deviate(params.height(), params.height_deviance());
  }
}

double HeightOf(const v1::BuildingParams& params, const Convex& footprint, Key look) {
  double height = DrawHeight(params, look.With("height"));
  if (params.falloff_radius() > 0) {
    const Vec2 offset = footprint[0] - Vec2{params.centre_x(), params.centre_y()};
    height = std::max(height / (1 + LengthSquared(offset / params.falloff_radius())),
                      std::min(height, 9.0));
  }
  if (params.style() != v1::BUILDING_STYLE_PLAIN) {
    constexpr double kSlenderest = 9;
    height = std::min(height, kSlenderest * std::sqrt(Area(footprint)));
  }
  return std::clamp(height, kLowest, kTallest);
}

// Where Ground::HeightAt starts for each corner: at the nearer side of the last building.
class Hints {
 public:
  void MoveTo(std::span<const Vec2> plan) {
    const bool onward = LengthSquared(plan[0] - front_[1]) < LengthSquared(plan[1] - front_[0]);
    const int front = triangles_[onward ? 1 : 0];
    const int back = triangles_[onward ? 2 : 3];
    triangles_ = {front, front, back, back};
    front_ = {plan[0], plan[1]};
  }
  int& operator[](size_t corner) { return triangles_[corner % 4]; }

 private:
  std::array<int, 4> triangles_ = {};
  std::array<Vec2, 2> front_;
};

// Sets the base and floor. False where the ground is too steep.
bool Seat(const Ground& ground, const Hollows& hollows, Hints& hints, Building& building) {
  CITYGEN_ASSERT(Area(building.body.plan) > 0);
  constexpr double kSampleSpacing = 14;  // Metres along a wall.
  const std::span<const Vec2> plan = building.body.plan;
  hints.MoveTo(plan);
  const Vec2 centre = Lerp(plan[0], plan[plan.size() / 2], 0.5);
  const Vec2 inside = plan.size() == 3 ? Lerp(centre, plan[2], 0.3) : centre;
  double low = kInfinity;
  double high = -kInfinity;
  double at_door = -kInfinity;
  double perimeter = 0;
  for (size_t i = 0; i < plan.size(); ++i) {
    const Vec2 next = plan[Next(i, plan.size())];
    const double length = Distance(plan[i], next);
    const int samples = length < 2 * kSampleSpacing ? 1 : static_cast<int>(length / kSampleSpacing);
    perimeter += length;
    for (int sample = 0; sample < samples; ++sample) {
      // A wall may stand on the very edge of the ground.
      const Vec2 p =
          sample == 0 ? plan[i] : Lerp(plan[i], next, static_cast<double>(sample) / samples);
      const std::optional<double> z = ground.HeightAt(Lerp(p, inside, 0.01), hints[i]);
      if (!z) return false;
      low = std::min(low, *z);
      high = std::max(high, *z);
      if (i == 0 || (i == 1 && sample == 0)) at_door = std::max(at_door, *z);
    }
  }
  constexpr double kSlightHollow = 0.15;  // Metres, which the footing covers.
  low = hollows.LowestUnder(plan, low - kSlightHollow) + kSlightHollow;
  if (high - low > std::min(kSteepestSite * perimeter / 3, 9.0)) return false;
  // The floor is level with the front, unless the ground behind would then reach the windows.
  high = std::max(at_door, high - kSillHeight);
  building.floor = RoundToWhole(high * 16) / 16;
  building.base =
      building.floor - std::ceil((high - low + kFooting) / kFoundationStep) * kFoundationStep;
  return true;
}

uint16_t StreetEdges(const Lot& lot, const Convex& plan) {
  uint16_t edges = 1;
  for (size_t i = 0; i < lot.ring.size(); ++i) {
    if (lot.frontage[i] == Frontage::kNone) continue;
    const Vec2 street = Unit(lot.ring[Next(i, lot.ring.size())] - lot.ring[i]);
    for (size_t j = 1; j < std::min<size_t>(plan.size(), 16); ++j) {
      if (Dot(Unit(plan[Next(j, plan.size())] - plan[j]), street) > 0.9) edges |= 1 << j;
    }
  }
  return edges;
}

}  // namespace

std::vector<Building> DesignBuildings(std::span<const Lot> lots, const Ground& ground,
                                      const v1::BuildingParams& params, const Facades& facades) {
  if (lots.empty()) return {};
  const Hollows hollows(ground);
  const Key rules = facades.key().WithBytes(params.SerializeAsString());
  std::vector<Building> buildings;
  buildings.reserve(lots.size());
  Hints hints;
  for (const Lot& lot : lots) {
    if (lot.key.With("skip").Chance(params.skip_rate())) continue;
    Building& building = buildings.emplace_back();
    building.id = building.lot = lot.id;
    building.body.plan = FitFootprint(lot, params);
    if (building.body.plan.empty() || !Seat(ground, hollows, hints, building)) {
      buildings.pop_back();
      continue;
    }
    const Key look = params.footprint() == v1::FOOTPRINT_HINT_CURVED ? lot.row : lot.key;
    building.facade = &facades.Choose(look.With("facade"));
    building.first_bay = lot.key.With("bay").Below(building.facade->bays);
    if (params.style() != v1::BUILDING_STYLE_PLAIN) {
      building.street_edges = StreetEdges(lot, building.body.plan);
    }
    building.key = rules.With(look)
                       .With(lot.key)
                       .With(lot.id)
                       .With(building.street_edges)
                       .With(building.base)
                       .With(building.floor)
                       .WithArray(building.body.plan);
    ShapeBuilding(params, HeightOf(params, building.body.plan, look), look, lot.key, building);
    CITYGEN_ASSERT(building.base < building.floor && building.floor < building.top);
  }
  return buildings;
}

}  // namespace citygen
