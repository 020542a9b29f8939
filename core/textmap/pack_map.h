#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/packing/islands.h"
#include "core/packing/packer.h"
#include "core/textmap/text_map.h"

namespace citygen {

struct Packing {
  std::shared_ptr<const Stock> stock;  // What the placed models point into.
  std::vector<Placed> placed;
};

Islands IslandsOf(const TextMap& map, MapSquare kind);

// Models stand on empty squares only, and overhang any square but never the map's edge. The
// resolution is rounded so that it divides a square. Places are in the plan.
Packing PackMap(const TextMap& map, std::span<const WeightedModel> models, PackingRules rules,
                Key key);

}  // namespace citygen
