// A building as data: a stack of extruded masses, with its materials chosen.

#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <vector>

#include "core/geometry/convex.h"
#include "core/materials/catalog.h"
#include "core/mesh/mesh_builder.h"
#include "core/parcels/lots.h"

namespace citygen {
namespace v1 {
class BuildingParams;
class FacadeTile;
}  // namespace v1

struct Model;

enum class Roof : uint8_t { kFlat, kParapet, kGable, kHip, kMansard, kSawtooth };

struct Mass {
  // Its first edge faces the street. Convex under a mansard; four-sided under a gable, hip or
  // sawtooth, whose ridges run beside that edge.
  Convex plan;
  double foot = 0;
  double eaves = 0;
  int storeys = 0;  // 0 for blank walls.
  Roof roof = Roof::kFlat;
  float rise = 0;      // Metres from the eaves to the top.
  float overhang = 0;  // Metres.
};

struct Building {
  uint64_t id = 0;
  uint64_t lot = 0;
  double base = 0;  // Below all the ground under it.
  double top = 0;
  // Shop fronts fill the height between this and the first mass's foot; a plinth, that below it.
  double floor = 0;
  Mass body;
  std::vector<Mass> upper;
  // If set, this stands on the floor and fills the body's plan, in place of the masses.
  std::shared_ptr<const Model> model;
  // If packed: the outlines of what stands on the ground, in the plan.
  std::shared_ptr<const std::vector<Ring>> feet;
  const MaterialSpec* facade = nullptr;
  const MaterialSpec* roofing = nullptr;
  Colour wall_tint = kWhite;
  Colour trim_tint = kWhite;
  Colour roof_tint = kWhite;
  uint8_t first_bay = 0;
  uint16_t street_edges = 0;  // A bit for each edge of the body that faces a street.
  Key key;                    // Covers all of the above.
};

// The facades that one cell chooses from. Buildings point into it.
class Facades {
 public:
  Facades(const v1::BuildingParams& params, std::span<const v1::FacadeTile> own);
  Facades(const Facades&) = delete;

  const MaterialSpec& Choose(Key key) const { return specs_[key.Below(specs_.size())]; }
  Key key() const { return key_; }

 private:
  std::deque<std::string> names_;
  std::vector<MaterialSpec> specs_;
  Key key_;
};

// In the order of the lots. A lot stays green if it has no frontage or no room, if it is too steep,
// or by the skip rate.
std::vector<Building> DesignBuildings(std::span<const Lot> lots, const Ground& ground,
                                      const v1::BuildingParams& params, const Facades& facades);

void AddBuilding(const Building& building, MeshBuilder& mesh);

}  // namespace citygen
