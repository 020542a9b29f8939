// Fills blocks with packed models, in place of lots with one building each. What a block gets
// depends on that block alone.

#pragma once

#include <memory>
#include <mutex>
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

// For one cell. Safe to use from any thread.
class BlockPacker {
 public:
  // Both must outlive it.
  BlockPacker(const v1::BuildingParams& params, std::span<const ModelPtr> models, Key seed)
      : params_(params), models_(models), seed_(seed) {}

  bool Packs(const Block& block) const;

  // One for each parcel.
  static std::vector<Lot> WholeLots(const Block& block);

  // In the order of the lots. One with no street stays green.
  std::vector<Building> Pack(std::span<const Lot> lots, const Ground& ground) const;

 private:
  const v1::BuildingParams& params_;
  std::span<const ModelPtr> models_;
  Key seed_;
  // Made when it is first needed, as most edits leave a cell's blocks alone.
  mutable std::once_flag stocked_;
  mutable std::unique_ptr<const Stock> stock_;
};

// The model, and a plinth under each foot if the ground is uneven.
void AddPackedModel(const Building& building, MeshBuilder& mesh);

}  // namespace citygen
