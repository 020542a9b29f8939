// Fills blocks with packed models, in place of lots with one building each. What a block gets
// depends on that block alone.

#pragma once

#include <span>
#include <vector>

#include "core/buildings/building.h"
#include "core/packing/packer.h"

namespace citygen {
namespace v1 {
class PackingParams;
}

PackingRules RulesOf(const v1::PackingParams& params);

// The built-in shapes, if the library has no model with a weight.
std::vector<WeightedModel> ModelsToPack(const v1::BuildingParams& params,
                                        std::span<const ModelPtr> models);

// `along` is as in PackedArea. Its body is the model's bounding rectangle, and has no walls.
Building PackedBuilding(const Placed& placed, Vec2 along, uint64_t lot);

// Whether a block is among the share that is packed.
bool IsPacked(const Block& block, const v1::PackingParams& params, Key seed);

// One for each parcel.
std::vector<Lot> WholeLots(const Block& block);

// In the order of the lots. One with no street stays green.
std::vector<Building> PackLots(std::span<const Lot> lots, const Ground& ground, const Stock& stock,
                               Key seed);

// The model, and a plinth under each foot if the ground is uneven.
void AddPackedModel(const Building& building, MeshBuilder& mesh);

}  // namespace citygen
