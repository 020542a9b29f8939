#include "core/buildings/stock_shapes.h"

#include "core/base/append.h"
#include "core/buildings/building.h"

namespace citygen {
namespace {

const MaterialSpec& FacadeNamed(std::string_view name) {
  return *std::ranges::find(material::kFacades, Text("facade/", name), &MaterialSpec::name);
}

Convex Oblong(double west, double east, double depth) {
  return {{west, -depth / 2}, {east, -depth / 2}, {east, depth / 2}, {west, depth / 2}};
}

void AddStoreys(Convex plan, std::string_view facade, int storeys, Roof roof, MeshBuilder& mesh) {
  const bool pitched = roof != Roof::kParapet;
  Building building;
  building.facade = &FacadeNamed(facade);
  building.roofing = pitched ? &material::kTileRoof : &material::kFlatRoof;
  building.roof_tint = {200, 200, 200, 255};
  building.trim_tint = {225, 220, 210, 255};
  const double eaves = storeys * building.facade->height / building.facade->storeys;
  building.body = {std::move(plan), 0, eaves, storeys, roof, pitched ? 3.0F : 0.8F};
  AddBuilding(building, mesh);
}

// A glazed walkway between two towers.
void AddSkyway(const Convex& plan, double foot, MeshBuilder& mesh) {
  constexpr Colour kConcrete = {170, 168, 160, 255};
  constexpr Colour kGlass = {28, 48, 66, 255};
  const std::string_view plain = material::kDetail.name;
  for (const size_t side : {0, 2}) {
    double z = foot;
    for (const auto& [height, colour] :
         {std::pair{1.2, kConcrete}, {2, kGlass}, {0.6, kConcrete}}) {
      mesh.AddWall(plain, plan[side], plan[side + 1], z, z + height, {}, {}, colour);
      z += height;
    }
    // Its floor, and then its roof.
    std::array<Vec3, 4> face;
    for (size_t i = 0; i < 4; ++i) face[i] = side == 0 ? At(plan[3 - i], foot) : At(plan[i], z);
    mesh.AddFace(plain, face, {1, 1}, kConcrete);
  }
}

template <typename Draw>
ModelPtr Shape(std::string_view name, Draw draw) {
  MeshBuilder mesh({});
  draw(mesh);
  const auto prototype = std::make_shared<Prototype>();
  prototype->name = Text("shape_", name);
  prototype->parts = std::move(mesh).Finish().parts;
  Extent extent;
  for (const MeshPart& part : prototype->parts) extent.Add(part);
  const auto model = std::make_shared<Model>();
  model->name = Text("built_in/", name);
  model->size = {2.0 * extent.max[0], 2.0 * extent.max[2], extent.max[1]};
  model->min_scale = 0.7;
  model->max_scale = 1.5;
  model->key = Key().WithBytes(prototype->name);
  prototype->radius = static_cast<float>(Length(model->size.xy()) / 2);
  prototype->height = extent.max[1];
  model->prototype = prototype;
  return model;
}

ModelPtr Extruded(std::string_view name, const Convex& plan, std::string_view facade, int storeys,
                  Roof roof = Roof::kParapet) {
  return Shape(name, [&](MeshBuilder& mesh) { AddStoreys(plan, facade, storeys, roof, mesh); });
}

}  // namespace

const std::vector<WeightedModel>& StockShapes() {
  static const auto* const shapes = new std::vector<WeightedModel>{
      {Extruded("house", Oblong(-5, 5, 7), "house", 2, Roof::kGable), 6},
      {Extruded("townhouse", Oblong(-4.5, 4.5, 10), "plaster", 3, Roof::kHip), 6},
      {Extruded("flats", Oblong(-8, 8, 11), "apartments", 5), 3},
      {Extruded("tower", Oblong(-7.5, 7.5, 15), "office", 10), 0.6},
      {Extruded("l", {{-10, -9}, {10, -9}, {10, -1}, {-2, -1}, {-2, 9}, {-10, 9}}, "red_brick", 4),
       1.5},
      {Extruded("u",
                {{-16, -11}, {16, -11}, {16, 11}, {8, 11}, {8, -3}, {-8, -3}, {-8, 11}, {-16, 11}},
                "stone", 4),
       0.6},
      {Shape("arch",
             [](MeshBuilder& mesh) {
               AddStoreys(Oblong(-16, -8, 10), "yellow_brick", 7, Roof::kParapet, mesh);
               AddStoreys(Oblong(8, 16, 10), "yellow_brick", 7, Roof::kParapet, mesh);
               AddSkyway(Oblong(-8, 8, 5), 16, mesh);
             }),
       0.3}};
  return *shapes;
}

}  // namespace citygen
