#include "core/document/presets.h"

#include <google/protobuf/field_mask.pb.h>
#include <google/protobuf/text_format.h>

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/base/text.h"
#include "core/document/fields.h"
#include "core/document/preset_table.h"

namespace citygen {
namespace {

std::vector<Preset> ParsePresets() {
  std::vector<Preset> presets;
  for (const PresetText& text : PresetTable()) {
    v1::CellParams own;
    // The parser has said on standard error what is wrong with the table.
    if (!google::protobuf::TextFormat::ParseFromString(text.params, &own)) std::abort();
    Preset preset = {text.name, presets.empty() ? v1::CellParams() : presets.front().params};
    Overlay(own, preset.params);
    preset.params.set_preset(text.name);
    presets.push_back(std::move(preset));
  }
  return presets;
}

// No preset names these, so that a city's defaults hold for cells of every preset.
v1::PackingParams DefaultPacking() {
  v1::PackingParams packing;
  packing.set_share(0);
  packing.set_occupancy(v1::OCCUPANCY_3D);
  packing.set_resolution(2);
  packing.set_gap(0.5);
  packing.set_cover(0.7);
  packing.set_passes(1);
  packing.set_min_scale(0.7);
  packing.set_max_scale(1.3);
  packing.set_tint(0.15);
  return packing;
}

// Lays one level of inheritance over those that are weaker.
void Inherit(const v1::CellParams& level, v1::CellParams& params) {
  if (!level.empty_lists().empty()) {
    google::protobuf::FieldMask lists;
    *lists.mutable_paths() = level.empty_lists();
    // Validation has seen to it that they are paths of lists.
    Update(v1::CellParams(), lists, "", params).IgnoreError();
  }
  Overlay(level, params);
  params.clear_empty_lists();
}

}  // namespace

std::span<const Preset> Presets() {
  static const auto* const presets = new std::vector<Preset>(ParsePresets());
  return *presets;
}

const Preset* FindPreset(std::string_view name) {
  const auto found = std::ranges::find(Presets(), name, &Preset::name);
  return found == Presets().end() ? nullptr : &*found;
}

absl::Status CheckPresetName(std::string_view name, std::string_view field) {
  if (FindPreset(name) != nullptr) return absl::OkStatus();
  std::vector<std::string> names;
  for (const Preset& preset : Presets()) names.push_back(preset.name);
  return absl::InvalidArgumentError(absl::StrCat(
      std::string(field), ": there is no preset ", Quote(name), "; did you mean ",
      Quote(NearestName(name, names)), "? The presets are ", absl::StrJoin(names, ", ")));
}

v1::CellParams ResolveCellParams(const v1::CellParams& defaults, const v1::CellParams& own) {
  const Preset* base = FindPreset((own.has_base_preset() ? own : defaults).base_preset());
  v1::CellParams params = (base != nullptr ? *base : Presets().front()).params;
  params.set_base_preset(params.preset());
  params.set_seed(0);
  params.mutable_buildings()->set_centre_x(0);
  params.mutable_buildings()->set_centre_y(0);
  params.mutable_buildings()->set_model_share(1);
  *params.mutable_buildings()->mutable_packing() = DefaultPacking();
  for (const v1::CellParams* level : {&defaults, &own}) {
    if (const Preset* preset = FindPreset(level->preset())) {
      params.mutable_buildings()->clear_height_table();
      Overlay(preset->params, params);
    }
    Inherit(*level, params);
  }
  return params;
}

v1::RoadParams ResolveRoadParams(const v1::RoadParams& defaults, const v1::RoadParams& own) {
  v1::RoadParams params;
  params.set_strategy(v1::ROAD_STRATEGY_EVEN_DIFFERENCE);
  params.set_sample_size(50);
  params.set_sample_count(7);
  params.set_deviation(25);
  params.set_width(14);
  params.set_segment_size(14);
  params.MergeFrom(defaults);
  if (!own.cross_section().empty() || !own.empty_lists().empty()) params.clear_cross_section();
  params.MergeFrom(own);
  params.clear_empty_lists();
  return params;
}

}  // namespace citygen
