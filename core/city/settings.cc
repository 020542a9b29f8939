#include "core/city/settings.h"

#include "absl/strings/str_cat.h"
#include "citygen/v1/material.pb.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/city/map_settings.h"
#include "core/city/own_models.h"
#include "core/document/fields.h"
#include "core/document/library_names.h"
#include "core/document/presets.h"
#include "core/document/validation.h"
#include "core/endless/endless_rules.h"
#include "core/import/terrain/load_terrain.h"
#include "core/materials/facade_tile.h"

namespace citygen {
namespace {

constexpr int kMaxFacadeTiles = 64;

absl::Status CheckFacadeTiles(const v1::City& settings) {
  if (settings.facade_tiles_size() > kMaxFacadeTiles) {
    return absl::InvalidArgumentError(
        absl::StrCat("facadeTiles: at most ", kMaxFacadeTiles, " are allowed"));
  }
  const std::vector<std::string> names = FacadeNames(settings);
  for (const v1::FacadeTile& tile : settings.facade_tiles()) {
    const std::string& name = tile.name();
    const char* fault = nullptr;
    if (!IsLibraryName(name)) {
      fault = kLibraryNameRule;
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

std::vector<RoadId> RoadsAffectedBySettings(const Network& before, const Network& after) {
  const bool same = before.terrain == after.terrain &&
                    Same(before.settings->road_defaults(), after.settings->road_defaults());
  return same ? std::vector<RoadId>() : after.roads().Ids();
}

}  // namespace citygen
