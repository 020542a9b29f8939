// Trees and street lamps. They stand on a block's ground or footpath, clear of its buildings.

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/buildings/building.h"
#include "core/parcels/block.h"

namespace citygen {

enum class PropKind : uint8_t { kLime, kOak, kMaple, kFir, kLamp };

struct Prop {
  PropKind kind;
  Vec3 at;
  double yaw;
  double scale;
  std::shared_ptr<const Prototype> own;  // The city's own model, in place of that of its kind.
};

std::vector<Prop> PlaceProps(const Block& block, std::span<const Building> buildings,
                             const v1::BlockParams& params, Key key);

// The woods of one tile of the land outside.
std::vector<Prop> PlantOpenLand(Tile tile, const Ground& ground, double per_hectare, Key key);

const std::shared_ptr<const Prototype>& PrototypeOf(PropKind kind);

inline void AddProp(const Prop& prop, MeshBuilder& mesh) {
  mesh.AddInstance(prop.own ? prop.own : PrototypeOf(prop.kind), prop.at, prop.yaw, prop.scale);
}

}  // namespace citygen
