// Models made of boxes, whose true shapes a test can check without any grid, and maps to pack them
// on.

#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/city/city_model.h"
#include "core/geometry/key.h"

namespace citygen {

// In metres from the middle of a model's bounds, with z up.
struct Cuboid {
  Vec3 min;
  Vec3 max;
};

// "l", "u", "t" (a slab on a stem), "arch" and "hut", which fits under the last two.
const std::map<std::string, std::vector<Cuboid>>& BoxModels();

// Holds NAME.obj for each of those, and whatever files are added.
struct BoxAssets final : AssetSource {
  BoxAssets();
  absl::StatusOr<std::shared_ptr<const std::string>> Read(const v1::AssetRef& ref) const override;

  std::map<std::string, std::string> files;
};

// Adds those that `weights` names to the city, and to its default library.
void AddBoxModels(const std::map<std::string, double>& weights, v1::City& city);

// Roads at uneven intervals, a winding river, and scattered parks and blocked land.
std::string RandomMap(Key key, int side);

}  // namespace citygen
