// The Editor's edits of parameters and settings.

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/city/editor.h"
#include "core/city/own_models.h"
#include "core/city/settings.h"
#include "core/city/stored_edits.h"
#include "core/document/asset_refs.h"
#include "core/document/fields.h"
#include "core/endless/endless_rules.h"
#include "core/network/refit.h"

namespace citygen {
namespace {

template <typename Edit, typename Params>
absl::Status UpdateParams(const Edit& edit, Params& params) {
  return Update(edit.params(), edit.update_mask(), "updateMask", params);
}

// What described a file goes with it.
absl::Status UpdateTerrain(const v1::SetTerrain& edit, v1::Terrain& terrain) {
  const bool had_file = !ListAssetRefs(terrain).empty();
  const bool had_mask = terrain.water().has_mask();
  RETURN_IF_ERROR(Update(edit.terrain(), edit.update_mask(), "updateMask", terrain));
  if (had_file && ListAssetRefs(terrain).empty()) terrain.clear_crop();
  if (had_mask && !terrain.water().has_mask()) {
    terrain.mutable_water()->clear_mask_size();
    if (terrain.water().ByteSizeLong() == 0) terrain.clear_water();
  }
  return absl::OkStatus();
}

absl::Status EditSettings(const v1::Edit& edit, v1::City& settings) {
  auto& tiles = *settings.mutable_facade_tiles();
  const auto find_tile = [&](const std::string& name) {
    return std::find_if(tiles.begin(), tiles.end(),
                        [&](const auto& tile) { return tile.name() == name; });
  };
  switch (edit.kind_case()) {
    case v1::Edit::kSetRoadDefaults:
      return UpdateParams(edit.set_road_defaults(), *settings.mutable_road_defaults());
    case v1::Edit::kSetCellDefaults:
      return UpdateParams(edit.set_cell_defaults(), *settings.mutable_cell_defaults());
    case v1::Edit::kSetTerrain:
      return UpdateTerrain(edit.set_terrain(), *settings.mutable_terrain());
    case v1::Edit::kSetSeed:
      settings.set_seed(edit.set_seed().seed());
      return absl::OkStatus();
    case v1::Edit::kSetFacadeTile: {
      const v1::FacadeTile& tile = edit.set_facade_tile().tile();
      const auto old = find_tile(tile.name());
      (old != tiles.end() ? *old : *tiles.Add()) = tile;
      return absl::OkStatus();
    }
    case v1::Edit::kDeleteFacadeTile: {
      const std::string& name = edit.delete_facade_tile().name();
      const auto old = find_tile(name);
      if (old == tiles.end()) {
        return absl::NotFoundError(absl::StrCat("name: the city has no facade tile ", Quote(name)));
      }
      tiles.erase(old);
      return absl::OkStatus();
    }
    case v1::Edit::kSetModel:
      SetModel(edit.set_model().model(), settings);
      return absl::OkStatus();
    case v1::Edit::kDeleteModel:
      return DeleteModel(edit.delete_model().name(), settings);
    case v1::Edit::kSetTextMap:
      return Update(edit.set_text_map().text_map(), edit.set_text_map().update_mask(), "updateMask",
                    *settings.mutable_text_map());
    default:
      return absl::InvalidArgumentError(
          "the edit is empty: set one of its fields, such as moveNode");
  }
}

}  // namespace

absl::Status Editor::SetRoadParams(const v1::SetRoadParams& edit) {
  ASSIGN_OR_RETURN(auto road, FindRoad(edit.id()));
  const v1::RoadParams search = SearchOf(*network_.settings, road.record);
  RETURN_IF_ERROR(UpdateParams(edit, *road.record.mutable_params()));
  const bool release = !Same(search, SearchOf(*network_.settings, road.record));
  const RoadChoices choices = ChoicesFor(network_, road.record, road.plot->points, release);
  return Refit({&choices, 1}, network_);
}

absl::Status Editor::SetRoadCourse(const v1::SetRoadCourse& edit) {
  ASSIGN_OR_RETURN(auto road, FindRoad(edit.id()));
  road.record.clear_course();
  if (edit.has_course()) *road.record.mutable_course() = edit.course();
  const RoadChoices choices = {road.record};
  return Refit({&choices, 1}, network_);
}

absl::Status Editor::SetCellParams(const v1::SetCellParams& edit) {
  const CellEntry* cell = network_.cells().Find(CellId{edit.id()});
  if (cell == nullptr)
    return Missing("id", "cell", edit.id(), network_.cells(), network_.last_ids.cell());
  v1::Cell record = cell->record;
  RETURN_IF_ERROR(UpdateParams(edit, *record.mutable_params()));
  network_.PutCellRecord(std::move(record));
  return absl::OkStatus();
}

absl::Status Editor::ChangeSettings(const v1::Edit& edit) {
  const Network before = network_;
  v1::City settings = *before.settings;
  RETURN_IF_ERROR(EditSettings(edit, settings));
  RETURN_IF_ERROR(PutSettings(std::move(settings), assets_, network_));
  for (const ModelPtr& model : network_.models) {
    if (!edit.has_set_model() || model->name != edit.set_model().model().name()) continue;
    for (const std::string& note : model->notes) {
      result_.add_notes(absl::StrCat("The model ", model->name, " ", note, "."));
    }
  }
  if (network_.generated() != nullptr) {
    RETURN_IF_ERROR(CheckRedraw(before, network_));
    return PutStoredEdits(StoredEdits(before), assets_, network_);
  }
  std::vector<RoadChoices> roads;
  for (const RoadId id : RoadsAffectedBySettings(before, network_)) {
    const RoadEntry& road = before.roads()[id];
    const bool release =
        before.terrain->key() != network_.terrain->key() ||
        !Same(SearchOf(*before.settings, road.record), SearchOf(*network_.settings, road.record));
    roads.push_back(ChoicesFor(network_, road.record, road.plot->points, release));
  }
  return Refit(roads, network_);
}

}  // namespace citygen
