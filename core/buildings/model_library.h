// Puts the city's own models in place of generated buildings, trees and lamps, after Ilangovan's
// section 4.5.
//
// A model faces the street, on a plinth, as large as its bounds and the footprint of its lot allow.
// What a lot gets depends on that lot alone.

#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/buildings/building.h"
#include "core/buildings/props.h"
#include "core/packing/stock.h"

namespace citygen {

// Metres by which a model clears what it stands on, as it may have a floor of its own.
inline constexpr double kModelLift = 0.03125;

// Those of a cell's library that have a weight.
std::vector<WeightedModel> ListedModels(const v1::BuildingParams& params,
                                        std::span<const ModelPtr> models);

// The largest rectangle of the proportions of `size`, at most `most` times as large, that fits in
// `room` with its first edge along the room's, and as near to that as it can be. Empty if none
// does.
Convex FitModel(const Convex& room, Vec2 size, double least, double most);

// For one cell.
class ModelLibrary {
 public:
  // `params` must outlive it.
  ModelLibrary(const v1::BuildingParams& params, std::span<const ModelPtr> models);

  // Covers the models that it uses, but not `params`.
  Key key() const { return key_; }

  // Drops those whose model would be too small. Both lists are in the order of the lots.
  std::vector<Building> Replace(std::vector<Building> buildings, std::span<const Lot> lots) const;

  // Also plants a tree where a model would be too small.
  std::vector<Prop> Replace(std::vector<Prop> props, std::span<const Lot> lots,
                            std::span<const Building> buildings, const Ground& ground) const;

 private:
  // Null for a lot that keeps its generated building.
  ModelPtr Choose(const Lot& lot) const;

  const v1::BuildingParams& params_;
  std::vector<std::pair<double, ModelPtr>> buildings_;  // With the running sum of the weights.
  std::vector<ModelPtr> trees_;
  std::vector<ModelPtr> lamps_;
  Key key_;
};

void AddModelInstance(const Building& building, Colour tint, MeshBuilder& mesh);

// The model and the top of its plinth.
void AddModel(const Building& building, MeshBuilder& mesh);

}  // namespace citygen
