#include "core/buildings/massing.h"

#include <array>

#include "citygen/v1/params.pb.h"
#include "core/buildings/footprint.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

constexpr double kShopHeight = 4;
constexpr float kParapetHeight = 0.8F;
constexpr int kLeastTowerStoreys = 11;

constexpr std::array<Colour, 10> kPaints = {{{255, 250, 238, 255},
                                             {255, 255, 255, 255},
                                             {255, 226, 160, 255},
                                             {250, 200, 150, 255},
                                             {240, 180, 160, 255},
                                             {200, 218, 228, 255},
                                             {205, 220, 185, 255},
                                             {235, 215, 185, 255},
                                             {215, 212, 205, 255},
                                             {255, 238, 205, 255}}};

// Eight shades, since few distinct colours compress well.
Colour Shade(Key key, double darkest) {
  const auto grey = static_cast<uint8_t>(255 * Lerp(darkest, 1, key.Below(8) / 7.0));
  return {grey, grey, grey, 255};
}

void Paint(Key look, Building& building) {
  const std::string_view name = building.facade->name;
  const auto is = [&](std::string_view ending) { return name.ends_with(ending); };
  const bool painted = is("/plaster") || is("/house") || is("/warehouse") || is("/timber_frame");
  building.wall_tint =
      painted ? kPaints[look.With("paint").Below(kPaints.size())] : Shade(look.With("paint"), 0.7);
  // Blank walls are pale, and must pass for the facade's own masonry.
  building.trim_tint = painted                              ? building.wall_tint
                       : is("/red_brick") || is("/factory") ? Colour{130, 62, 44, 255}
                       : is("/yellow_brick")                ? Colour{205, 165, 105, 255}
                       : is("glass") || is("/glass_tower")  ? Colour{80, 88, 98, 255}
                                                            : Colour{190, 184, 174, 255};
  building.roofing = &material::kFlatRoof;
  building.roof_tint = Shade(look.With("roof"), 0.5);
}

double StoreyHeight(const Building& building) {
  return building.facade->height / building.facade->storeys;
}

int Storeys(const Building& building, double height) {
  return std::max(1, static_cast<int>(RoundToWhole(height / StoreyHeight(building))));
}

void Raise(const Building& building, Mass& mass, double foot, int storeys) {
  mass.foot = foot;
  mass.storeys = storeys;
  mass.eaves = foot + storeys * StoreyHeight(building);
}

// A small blank box that stands on the roof of `below`, if it fits.
void AddBox(const Mass& below, Vec2 centre, Vec2 size, double top, Building& building) {
  const Vec2 along = Unit(below.plan[1] - below.plan[0]);
  Mass box = {.foot = below.eaves, .eaves = top};
  for (const Vec2 corner : {Vec2{-1, -1}, Vec2{1, -1}, Vec2{1, 1}, Vec2{-1, 1}}) {
    box.plan.push_back(
        Snap(centre + Rotate({corner.x * size.x / 2, corner.y * size.y / 2}, along)));
    if (!Covers(below.plan, box.plan.back(), -0.6)) return;
  }
  building.upper.push_back(std::move(box));
}

void AddRoofHouse(const Mass& below, Key key, Building& building) {
  const Vec2 centre = Centroid(below.plan);
  const double scale = std::sqrt(Area(below.plan));
  AddBox(below, Lerp(centre, below.plan[key.Below(below.plan.size())], 0.3),
         Vec2{key.With("x").Uniform(0.2, 0.35), key.With("y").Uniform(0.2, 0.35)} * scale,
         below.eaves + 1.6 + key.With("z").Below(4) * 0.5, building);
}

void AddTower(int storeys, Key key, Building& building) {
  const int podium = 2 + key.With("podium").Below(3);
  const int setbacks = storeys < 20 ? 0 : key.With("setbacks").Below(3);
  Raise(building, building.body, building.body.foot, podium);
  storeys -= podium;
  for (int stage = 0; stage <= setbacks; ++stage) {
    Mass& below = stage == 0 ? building.body : building.upper.back();
    const double margin = std::sqrt(Area(below.plan)) * key.With(stage).Uniform(0.06, 0.13);
    Mass mass = {.plan = InsetEdges(below.plan, std::max(1.5, margin)),
                 .roof = Roof::kParapet,
                 .rise = kParapetHeight};
    DropSlightCorners(mass.plan, 0.5);
    if (mass.plan.empty() || InsetEdges(mass.plan, 4.0).empty()) {
      return Raise(building, below, below.foot, below.storeys + storeys);
    }
    const int own = stage == setbacks ? storeys : storeys * 7 / 10;
    Raise(building, mass, below.eaves, own);
    storeys -= own;
    building.upper.push_back(std::move(mass));
  }
}

// Returns the height that the shops take.
double AddShops(bool wanted, Building& building) {
  building.body.foot = building.floor + (wanted ? kShopHeight : 0);
  return building.body.foot - building.floor;
}

void ShapeUrban(double height, Key lot, Building& building) {
  Mass& body = building.body;
  height -= AddShops(height > 9 && lot.With("shops").Chance(0.7), building);
  const int storeys = Storeys(building, height);
  Raise(building, body, body.foot, storeys);
  body.roof = Roof::kParapet;
  body.rise = kParapetHeight;
  if (storeys >= kLeastTowerStoreys) {
    AddTower(storeys, lot, building);
  } else if (Convex wings = WithWings(body.plan, lot.With("side"));
             !wings.empty() && lot.With("wings").Chance(0.6)) {
    body.plan = std::move(wings);
    building.street_edges &= 1;
    return;
  }
  if (storeys >= kLeastTowerStoreys || lot.With("roof house").Chance(0.55)) {
    AddRoofHouse(Mass(building.upper.empty() ? body : building.upper.back()), lot, building);
  }
}

double SpanOf(const Mass& mass) {
  return std::min(Distance(mass.plan[1], mass.plan[2]), Distance(mass.plan[3], mass.plan[0]));
}

// Turns the ridge to run along the longer side.
void RidgeLengthwise(Building& building) {
  Convex& plan = building.body.plan;
  if (Distance(plan[0], plan[1]) >= SpanOf(building.body)) return;
  std::rotate(plan.begin(), plan.begin() + 1, plan.end());
  building.street_edges = (building.street_edges >> 1) | (building.street_edges & 1) << 3;
}

void Pitch(Roof roof, double pitch, Key look, Key lot, Building& building) {
  Mass& body = building.body;
  const bool four_sided = body.plan.size() == 4;
  body.roof = four_sided ? roof : Roof::kMansard;
  body.rise = Snap(four_sided ? std::min(SpanOf(body) / 2 * pitch, 4.5) : 2.6);
  building.roofing =
      look.With("roofing").Chance(0.62) ? &material::kTileRoof : &material::kSlateRoof;
  building.roof_tint = Shade(look.With("roof"), 0.6);
  if (!four_sided || !lot.With("chimney").Chance(0.6)) return;
  const Vec2 ridge =
      Lerp(Lerp(body.plan[0], body.plan[3], 0.55), Lerp(body.plan[1], body.plan[2], 0.55),
           lot.With("flue").Uniform(0.25, 0.75));
  AddBox(body, ridge, {0.7, 1}, body.eaves + body.rise + 0.7, building);
}

void ShapeHouse(double height, Key look, Building& building) {
  Raise(building, building.body, building.floor, Storeys(building, height));
  if (building.body.plan.size() == 4) RidgeLengthwise(building);
  building.body.overhang = 0.45F;
  Pitch(look.With("hip").Chance(0.45) ? Roof::kHip : Roof::kGable,
        look.With("pitch").Uniform(0.5, 0.85), look, look, building);
}

void ShapeTownhouse(double height, Key look, Key lot, Building& building) {
  height -= AddShops(height > 8 && look.With("shops").Chance(0.35), building);
  Raise(building, building.body, building.body.foot, Storeys(building, height));
  // A narrow house that stands alone in its row may turn its gable to the street.
  if (look == lot && building.body.plan.size() == 4 && lot.With("gable").Chance(0.3)) {
    RidgeLengthwise(building);
  }
  Pitch(Roof::kGable, look.With("pitch").Uniform(0.55, 0.9), look, lot, building);
}

void ShapeShed(double height, Key look, Building& building) {
  Mass& body = building.body;
  Raise(building, body, building.floor, Storeys(building, height));
  const int kind = body.plan.size() == 4 ? look.With("kind").Below(3) : 0;
  if (kind == 0) {
    body.roof = Roof::kParapet;
    body.rise = kParapetHeight;
    return AddRoofHouse(Mass(body), look, building);
  }
  RidgeLengthwise(building);
  building.roofing = &material::kMetalRoof;
  body.roof = kind == 1 ? Roof::kSawtooth : Roof::kGable;
  body.rise = Snap(kind == 1 ? 2.4 : std::min(SpanOf(body) * 0.1, 3.5));
}

}  // namespace

void ShapeBuilding(const v1::BuildingParams& params, double height, Key look, Key lot,
                   Building& building) {
  Paint(look, building);
  Mass& body = building.body;
  switch (params.style()) {
    case v1::BUILDING_STYLE_URBAN:
      ShapeUrban(height, lot, building);
      break;
    case v1::BUILDING_STYLE_HOUSE:
      ShapeHouse(height, look, building);
      break;
    case v1::BUILDING_STYLE_TOWNHOUSE:
      ShapeTownhouse(height, look, lot, building);
      break;
    case v1::BUILDING_STYLE_SHED:
      ShapeShed(height, look, building);
      break;
    default:
      // One wall from the base up, with as many whole storeys as fit it.
      Raise(building, body, building.floor, Storeys(building, height));
      body.foot = building.base;
      body.storeys = Storeys(building, body.eaves - body.foot);
  }
  building.top = body.eaves + body.rise;
  for (const Mass& mass : building.upper)
    building.top = std::max(building.top, mass.eaves + mass.rise);
}

}  // namespace citygen
