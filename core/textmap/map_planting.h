// The trees and lamps of a text map. None stands on a square that a model covers any part of.

#pragma once

#include <vector>

#include "core/buildings/props.h"
#include "core/packing/packer.h"
#include "core/textmap/map_ground.h"

namespace citygen {

class MapPlanting {
 public:
  // The ground and the parameters must outlive it.
  MapPlanting(const MapGround& ground, std::span<const Placed> placed,
              const v1::BlockParams& params, Key key);

  std::vector<Prop> PropsIn(SquareRange range) const;

 private:
  void PlantSquare(int x, int y, std::vector<Prop>& props) const;
  void FurnishLane(int x, int y, int side, std::vector<Prop>& props) const;

  const MapGround& ground_;
  const v1::BlockParams& params_;
  Key key_;
  SquareGrid<uint8_t> covered_;
  double trees_per_square_ = 0;  // Of open land; parks have more.
};

}  // namespace citygen
