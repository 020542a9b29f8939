#include "core/buildings/building.h"
#include "core/buildings/model_library.h"
#include "core/buildings/roofs.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

constexpr const MaterialSpec& kShopFront = material::kFacades[11];
static_assert(kShopFront.name == "facade/shop_front");

class Walls {
 public:
  Walls(const Building& building, MeshBuilder& mesh) : building_(building), mesh_(mesh) {}

  void AddBlank(Vec2 a, Vec2 b, double foot, double top) {
    const MaterialSpec& blank = material::kBlankWall;
    mesh_.AddWall(blank.name, a, b, foot, top, {0, 0},
                  {Distance(a, b) / blank.width, (foot - top) / blank.height}, building_.trim_tint);
  }

  void AddWindows(const MaterialSpec& tile, Vec2 a, Vec2 b, double foot, double top, int storeys,
                  Colour tint) {
    const double end = storeys == 0 ? 0 : WindowsEnd(tile, Distance(a, b));
    if (end == 0) return AddBlank(a, b, foot, top);
    mesh_.AddWall(tile.name, a, b, foot, top, WindowsStart(tile), {end, TopOf(tile, storeys)},
                  tint);
  }

  void AddMass(const Mass& mass) {
    const std::span<const Vec2> plan = mass.plan;
    const bool all_windows = AddWindowsAllRound(mass);
    for (size_t i = 0; i < plan.size() && (!all_windows || mass.roof == Roof::kParapet); ++i) {
      const Vec2 a = plan[i];
      const Vec2 b = plan[Next(i, plan.size())];
      if (!all_windows)
        AddWindows(*building_.facade, a, b, mass.foot, mass.eaves, mass.storeys,
                   building_.wall_tint);
      if (mass.roof == Roof::kParapet) AddBlank(a, b, mass.eaves, mass.eaves + mass.rise);
    }
    AddRoof(building_, mass, mesh_);
  }

  void AddGroundFloor() {
    const Mass& body = building_.body;
    for (size_t i = 0; body.foot > building_.base && i < body.plan.size(); ++i) {
      const Vec2 a = body.plan[i];
      const Vec2 b = body.plan[Next(i, body.plan.size())];
      const bool shop = body.foot > building_.floor && i < 16 && (building_.street_edges >> i & 1);
      AddBlank(a, b, building_.base, shop ? building_.floor : body.foot);
      if (shop) AddWindows(kShopFront, a, b, building_.floor, body.foot, 1, kWhite);
    }
  }

 private:
  Vec2 WindowsStart(const MaterialSpec& tile) const {
    return {static_cast<double>(building_.first_bay) / tile.bays, 0};
  }

  // A tile is stretched to a whole number of bays and storeys, so that no window is cut. This is 0
  // for a wall too short for one.
  double WindowsEnd(const MaterialSpec& tile, double length) const {
    constexpr double kNarrowestBay = 0.65;  // Of its own width.
    const double fitting = length * tile.bays / tile.width;
    return fitting < kNarrowestBay ? 0 : (building_.first_bay + RoundToWhole(fitting)) / tile.bays;
  }

  static double TopOf(const MaterialSpec& tile, int storeys) {
    return -static_cast<double>(storeys) / tile.storeys;
  }

  // The usual case, at one go. It adds nothing, and returns false, if some wall is blank.
  bool AddWindowsAllRound(const Mass& mass) {
    const MaterialSpec& tile = *building_.facade;
    const std::span<const Vec2> plan = mass.plan;
    std::array<double, 8> ends;
    if (mass.storeys == 0 || plan.size() > ends.size()) return false;
    for (size_t i = 0; i < plan.size(); ++i) {
      ends[i] = WindowsEnd(tile, Distance(plan[i], plan[Next(i, plan.size())]));
      if (ends[i] == 0) return false;
    }
    mesh_.AddWalls(tile.name, plan, mass.foot, mass.eaves, WindowsStart(tile), ends,
                   TopOf(tile, mass.storeys), building_.wall_tint);
    return true;
  }

  const Building& building_;
  MeshBuilder& mesh_;
};

}  // namespace

void AddBuilding(const Building& building, MeshBuilder& mesh) {
  Walls walls(building, mesh);
  walls.AddGroundFloor();
  if (building.model != nullptr) return AddModel(building, mesh);
  walls.AddMass(building.body);
  for (const Mass& mass : building.upper) walls.AddMass(mass);
  mesh.EndBuilding(building.id);
}

}  // namespace citygen
