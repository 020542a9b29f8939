// Presets, and the inheritance of parameters.

#pragma once

#include <span>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "citygen/v1/params.pb.h"

namespace citygen {

struct Preset {
  std::string name;
  // Every field but those that belong to a place: the seed, and the centre that heights fall from.
  v1::CellParams params;
};

// The first is what a cell has when nothing is set.
std::span<const Preset> Presets();

// Null for an unknown name.
const Preset* FindPreset(std::string_view name);

// Fails for an unknown name, listing the known ones. `field` is the path to blame.
absl::Status CheckPresetName(std::string_view name, std::string_view field);

// With every field set, in the order that CellParams states. `preset` is the strongest one named.
v1::CellParams ResolveCellParams(const v1::CellParams& defaults, const v1::CellParams& own);

// With every field set.
v1::RoadParams ResolveRoadParams(const v1::RoadParams& defaults, const v1::RoadParams& own);

}  // namespace citygen
