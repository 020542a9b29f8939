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

  // Stretches the tile to a whole number of bays and storeys, so that no window is cut.
  void AddWindows(const MaterialSpec& tile, Vec2 a, Vec2 b, double foot, double top, int storeys,
                  Colour tint) {
    constexpr double kNarrowestBay = 0.65;  // Of its own width.
    const double fitting = Distance(a, b) * tile.bays / tile.width;
    if (storeys == 0 || fitting < kNarrowestBay) return AddBlank(a, b, foot, top);
    const double first = building_.first_bay;
    const double last = first + std::max(1, static_cast<int>(RoundToWhole(fitting)));
    mesh_.AddWall(tile.name, a, b, foot, top, {first / tile.bays, 0},
                  {last / tile.bays, -static_cast<double>(storeys) / tile.storeys}, tint);
  }

  void AddMass(const Mass& mass) {
    for (size_t i = 0; i < mass.plan.size(); ++i) {
      const Vec2 a = mass.plan[i];
      const Vec2 b = mass.plan[Next(i, mass.plan.size())];
      AddWindows(*building_.facade, a, b, mass.foot, mass.eaves, mass.storeys, building_.wall_tint);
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
