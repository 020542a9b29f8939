#include "core/network/settings.h"

#include "absl/strings/str_cat.h"
#include "citygen/v1/material.pb.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/document/fields.h"
#include "core/document/presets.h"
#include "core/document/validation.h"
#include "core/materials/catalog.h"
#include "core/materials/facade_tile.h"
#include "core/network/endless.h"
#include "core/network/map_settings.h"
#include "core/network/own_models.h"

namespace citygen {
namespace {

constexpr int kMaxFacadeTiles = 64;

std::vector<std::string> FacadeNames(const v1::City& settings) {
  std::vector<std::string> names;
  names.reserve(material::kFacades.size() + settings.facade_tiles_size());
  for (const MaterialSpec& spec : material::kFacades) {
    names.emplace_back(spec.name.substr(spec.name.find('/') + 1));
  }
  for (const v1::FacadeTile& tile : settings.facade_tiles()) names.push_back(tile.name());
  return names;
}

absl::Status CheckFacadeTiles(const v1::City& settings) {
  if (settings.facade_tiles_size() > kMaxFacadeTiles) {
    return absl::InvalidArgumentError(
        absl::StrCat("facadeTiles: at most ", kMaxFacadeTiles, " are allowed"));
  }
  const std::vector<std::string> names = FacadeNames(settings);
  for (const v1::FacadeTile& tile : settings.facade_tiles()) {
    const std::string& name = tile.name();
    const char* fault = nullptr;
    if (name.empty() ||
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
      fault = "must be named with lower-case letters, digits and underscores";
    } else if (std::ranges::count(names, name) > 1 || name == "blank") {
      fault = "has the name of another facade";
    } else if (!tile.has_colour()) {
      fault = "needs a colour picture";
    }
    if (fault != nullptr) {
      return absl::InvalidArgumentError(absl::StrCat("facadeTiles: ", Quote(name), " ", fault));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckCellParams(const v1::CellParams& params, const v1::City& settings,
                             const std::string& owner) {
  const std::vector<std::string> names = FacadeNames(settings);
  for (const std::string& name : params.buildings().facades()) {
    if (std::ranges::count(names, name) == 0) {
      return absl::InvalidArgumentError(
          absl::StrCat(owner, ": buildings.facades: there is no facade ", Quote(name),
                       "; did you mean ", Quote(NearestName(name, names)), "?"));
    }
  }
  RETURN_IF_ERROR(CheckModelShares(params.buildings(), settings, owner));
  const auto has_weight = [](const v1::HeightShare& share) { return share.weight() > 0; };
  if (params.buildings().height_distribution() == v1::HEIGHT_DISTRIBUTION_TABLE &&
      std::ranges::none_of(params.buildings().height_table(), has_weight)) {
    return absl::InvalidArgumentError(absl::StrCat(
        owner,
        ": buildings.heightTable: the table distribution needs a row with a weight above 0"));
  }
  return absl::OkStatus();
}

absl::Status PutSettings(v1::City settings, const AssetSource& assets, Network& network) {
  settings.set_format_version(kFormatVersion);
  if (settings.road_defaults().ByteSizeLong() == 0) settings.clear_road_defaults();
  if (settings.cell_defaults().ByteSizeLong() == 0) settings.clear_cell_defaults();
  if (settings.terrain().ByteSizeLong() == 0) settings.clear_terrain();
  RETURN_IF_ERROR(CheckRanges(settings));
  if (settings.has_infinite_layout()) RETURN_IF_ERROR(CheckEndlessSettings(settings));
  RETURN_IF_ERROR(CheckFacadeTiles(settings));
  RETURN_IF_ERROR(
      CheckCellParams(ResolveCellParams(settings.cell_defaults(), {}), settings, "cellDefaults"));

  const v1::City* old = network.settings.get();
  for (const v1::FacadeTile& tile : settings.facade_tiles()) {
    const auto same = [&](const v1::FacadeTile& known) { return Same(known, tile); };
    if (std::ranges::none_of(old->facade_tiles(), same)) {
      RETURN_IF_ERROR(material::ReadFacadeTile(tile, assets).status());
    }
  }
  ASSIGN_OR_RETURN(network.models, LoadModels(settings, network, assets));
  ASSIGN_OR_RETURN(network.text_map, LoadTextMap(settings, network, assets));
  if (!Same(old->terrain(), settings.terrain()) ||
      (old->seed() != settings.seed() &&
       (settings.terrain().has_hills() || settings.terrain().water().has_rivers()))) {
    ASSIGN_OR_RETURN(auto terrain, LoadTerrain(settings.terrain(), settings.seed(), assets));
    network.terrain = std::move(terrain);
  }
  if (settings.has_infinite_layout()) RETURN_IF_ERROR(CheckEndlessLand(*network.terrain));
  network.settings = std::make_shared<const v1::City>(std::move(settings));
  return absl::OkStatus();
}

v1::RoadParams SearchOf(const v1::City& settings, const v1::Road& road) {
  v1::RoadParams params = ResolveRoadParams(settings.road_defaults(), road.params());
  params.clear_width();
  params.clear_cross_section();
  return params;
}

std::vector<RoadId> RoadsAffectedBySettings(const Network& before, const Network& after) {
  const bool same = before.terrain == after.terrain &&
                    Same(before.settings->road_defaults(), after.settings->road_defaults());
  return same ? std::vector<RoadId>() : after.roads().Ids();
}

}  // namespace citygen
