#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/packing/packer.h"

namespace citygen {

struct PackedArea {
  Vec2 along;  // The unit vector that models with no turns have to the right of their fronts.
  std::vector<Placed> placed;  // In the plan.
};

// Packs the inside of a simple anticlockwise ring, on a grid that is square to the longest of its
// `streets`: the indices of the edges that models face, of which there must be one. No part of a
// model reaches out of the ring, and none stands where the ground is steep or has no height.
PackedArea PackArea(std::span<const Vec2> ring, std::span<const size_t> streets,
                    const std::function<std::optional<double>(Vec2)>& height, const Stock& stock,
                    Key key);

}  // namespace citygen
