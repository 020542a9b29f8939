#include "core/layout/make_city.h"

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/city/capacity.h"
#include "core/city/own_models.h"
#include "core/document/presets.h"
#include "core/document/validation.h"
#include "core/import/terrain/survey.h"
#include "core/layout/drawing.h"
#include "core/layout/junction_map.h"
#include "core/layout/land.h"
#include "core/layout/land_use.h"
#include "core/layout/preset_choice.h"
#include "core/layout/road_import.h"
#include "core/terrain/hills.h"

namespace citygen {
namespace {

constexpr double kDefaultSize = 2000;
constexpr double kDefaultSpacing = 500;
// Lakes at a quarter of the hills' height cover a few hundredths of the land.
constexpr double kHillsPerLakeLevel = 4;

Box Square(Vec2 centre, double size) { return Box{centre, centre}.Grown(size / 2); }

class CityMaker {
 public:
  CityMaker(const v1::CityRecipe& recipe, const AssetSource& assets, const CityLimits& limits)
      : recipe_(recipe), assets_(assets), limits_(limits) {
    city_.set_seed(recipe.seed());
    *city_.mutable_terrain() = recipe.terrain();
    if (!recipe.preset().empty()) city_.mutable_cell_defaults()->set_preset(recipe.preset());
    if (recipe.has_packing()) {
      *city_.mutable_cell_defaults()->mutable_buildings()->mutable_packing() = recipe.packing();
    }
    *city_.mutable_models() = recipe.models();
    for (const v1::Model& model : recipe.models()) {
      if (!IsBuilding(model)) continue;
      city_.mutable_cell_defaults()->mutable_buildings()->add_models()->set_name(model.name());
    }
  }

  absl::StatusOr<NewCity> Make() {
    if (recipe_.triangles() && recipe_.layout() != v1::LAYOUT_INFINITE) {
      return absl::InvalidArgumentError("triangles: only the infinite layout has this option");
    }
    if (recipe_.has_text_map()) return FromTextMap();
    const bool has_source = recipe_.terrain().source_case() != v1::Terrain::SOURCE_NOT_SET;
    if (has_source && recipe_.flat())
      return absl::InvalidArgumentError("flat: cannot be set together with a terrain");
    if (!has_source && !recipe_.flat() && !recipe_.has_roads())
      city_.mutable_terrain()->mutable_hills();
    if (recipe_.has_spacing() && (recipe_.has_roads() || recipe_.has_junctions())) {
      return absl::InvalidArgumentError(
          "spacing: only a layout has one; roads and junctions keep their own");
    }
    if (recipe_.layout() == v1::LAYOUT_INFINITE) return MakeEndless();
    ASSIGN_OR_RETURN(const Sketch sketch, recipe_.has_roads()       ? Import()
                                          : recipe_.has_junctions() ? JoinDots()
                                                                    : DrawLayout());
    WriteSketch(sketch, city_);
    // The limits are for the cells as they will be.
    CityLimits network_limits = CityLimits::None();
    network_limits.max_nodes = limits_.max_nodes;
    network_limits.max_roads = limits_.max_roads;
    RETURN_IF_ERROR(Load(network_limits));
    city_ = model_.ToProto();
    if (city_.cells().empty()) {
      return absl::InvalidArgumentError(
          recipe_.has_roads()
              ? "roads: they enclose nothing, so there is no room for a district; keep more of "
                "them with --classes, or a larger area with --bbox or --size"
              : "junctions: the roads enclose nothing, so there is no room for a district; add "
                "dots, raise --max-branches or lower --min-angle");
    }
    if (recipe_.preset().empty()) ChoosePresets(model_, city_);
    if (recipe_.has_land_use())
      RETURN_IF_ERROR(ApplyLandUse(recipe_.land_use(), frame_, model_, assets_, city_));
    return Finish();
  }

 private:
  absl::StatusOr<NewCity> FromTextMap() {
    if (recipe_.has_size() || recipe_.has_spacing() || recipe_.has_land_use()) {
      return absl::InvalidArgumentError(
          "textMap: cannot be set together with size, spacing or landUse");
    }
    *city_.mutable_text_map() = recipe_.text_map();
    return Finish();
  }

  absl::StatusOr<NewCity> Finish() {
    RETURN_IF_ERROR(Load(limits_));
    for (const std::string& note : land_notes_) summary_.add_notes(note);
    for (const ModelPtr& model : model_.models()) {
      for (const std::string& note : model->notes) {
        summary_.add_notes(absl::StrFormat("The model %s %s.", model->name, note));
      }
    }
    summary_.set_nodes(city_.nodes_size());
    summary_.set_roads(city_.roads_size());
    summary_.set_cells(city_.cells_size());
    return NewCity{model_, summary_};
  }

  absl::StatusOr<NewCity> MakeEndless() {
    if (recipe_.has_size() || recipe_.has_land_use()) {
      return absl::InvalidArgumentError(
          recipe_.has_size() ? "size: an endless city has none; choose a window when you export it"
                             : "landUse: a picture cannot cover an endless city");
    }
    v1::InfiniteLayout& layout = *city_.mutable_infinite_layout();
    if (recipe_.has_spacing()) layout.set_spacing(recipe_.spacing());
    layout.set_triangles(recipe_.triangles());
    if (!recipe_.preset().empty()) layout.set_centre_spacing(0);
    const v1::Terrain& terrain = city_.terrain();
    if (terrain.has_hills() && HeightOf(terrain.hills()) > 0 && !terrain.water().has_level()) {
      v1::Water& water = *city_.mutable_terrain()->mutable_water();
      water.set_level(HeightOf(terrain.hills()) / kHillsPerLakeLevel);
      water.mutable_rivers();
    }
    return Finish();
  }

  absl::Status Load(const CityLimits& limits) {
    ASSIGN_OR_RETURN(auto model, model_.Reload(city_, assets_, limits));
    model_ = std::move(model);
    return absl::OkStatus();
  }

  absl::Status LoadLand(const Box& box) {
    frame_ = box;
    if (!recipe_.terrain().has_crop()) city_.mutable_terrain()->clear_crop();
    ASSIGN_OR_RETURN(const auto notes, FitTerrain(box, assets_, *city_.mutable_terrain()));
    // The first fitting has the most to say: it records what it guesses.
    if (land_notes_.empty()) land_notes_ = notes;
    return Load(limits_);
  }

  double Size(const TerrainSurvey& survey) const {
    if (recipe_.has_size()) return recipe_.size();
    return survey.extent ? std::min({kDefaultSize, 0.9 * survey.extent->size().x,
                                     0.9 * survey.extent->size().y})
                         : kDefaultSize;
  }

  absl::StatusOr<Sketch> Import() {
    ASSIGN_OR_RETURN(Sketch sketch,
                     ImportRoads(recipe_, assets_, *city_.mutable_terrain(), summary_));
    Box bounds;
    for (const Sketch::Road& road : sketch.roads) bounds.Add(Bounds(road.course));
    if (!bounds.empty()) RETURN_IF_ERROR(LoadLand(bounds));
    return sketch;
  }

  absl::StatusOr<Sketch> JoinDots() {
    ASSIGN_OR_RETURN(const TerrainSurvey survey, SurveyTerrain(city_.terrain(), assets_));
    ASSIGN_OR_RETURN(Sketch sketch, ReadJunctionMap(recipe_.junctions(), Size(survey), assets_));
    summary_.add_notes(absl::StrFormat("Found %d dots.", sketch.nodes.size()));
    Box box = Square({}, Size(survey));
    for (const Vec2 dot : sketch.nodes) box.Add(Box::Of(dot, -dot));
    RETURN_IF_ERROR(LoadLand(box));
    return sketch;
  }

  // Refuses a layout that is far too large before it is drawn: even half its land would be.
  absl::Status CheckRoom(const Box& box) const {
    v1::CellParams typical;
    typical.set_preset(recipe_.preset().empty() ? "suburbia" : recipe_.preset());
    const double land = BuildableShare(*model_.terrain(), box) * box.size().x * box.size().y;
    const uint64_t buildings =
        recipe_.has_land_use() ? 0 : EstimateBuildings(land, ResolveCellParams({}, typical));
    return CheckCount(buildings / 2 > limits_.max_buildings ? buildings : 0, "buildings",
                      limits_.max_buildings, "max-buildings");
  }

  absl::StatusOr<Sketch> DrawLayout() {
    ASSIGN_OR_RETURN(const TerrainSurvey survey, SurveyTerrain(city_.terrain(), assets_));
    const double size = Size(survey);
    const double spacing =
        std::min(recipe_.has_spacing() ? recipe_.spacing() : kDefaultSpacing, size / 2);
    RETURN_IF_ERROR(
        CheckCount(size * size / (spacing * spacing), "nodes", limits_.max_nodes, "max-nodes"));

    Vec2 centre;
    for (const bool moved : {false, true}) {
      if (moved) {
        const Box extent = survey.extent.value_or(Square({}, 5 * size));
        RETURN_IF_ERROR(LoadLand(extent));
        centre = BestCentre(*model_.terrain(), extent, size);
        summary_.add_notes(absl::StrFormat(
            "The middle of the terrain is water or cliffs, so the city lies at (%.0f, %.0f).",
            centre.x, centre.y));
      }
      RETURN_IF_ERROR(LoadLand(Square(centre, size)));
      RETURN_IF_ERROR(CheckRoom(Square(centre, size)));
      const Site site = {*model_.terrain(), centre, size, spacing,
                         Key(recipe_.seed()).With("layout")};
      ASSIGN_OR_RETURN(Drawing drawing, DrawOnLand(recipe_.layout(), site));
      if (drawing.sketch.roads.empty()) continue;
      if (drawing.roads_lost > 0) {
        summary_.add_notes(
            absl::StrFormat("Left out %d roads for water or steep land.", drawing.roads_lost));
      }
      return std::move(drawing.sketch);
    }
    return absl::InvalidArgumentError(
        "terrain: it is all water or too steep for roads; check its size (--terrain-size), its "
        "heights (--heights) and the water level (--water-level)");
  }

  const v1::CityRecipe& recipe_;
  const AssetSource& assets_;
  const CityLimits& limits_;
  Box frame_;  // What the city was made to cover.
  std::vector<std::string> land_notes_;
  v1::City city_;
  CityModel model_;
  v1::RecipeSummary summary_;
};

}  // namespace

absl::StatusOr<NewCity> MakeCity(const v1::CityRecipe& recipe, const AssetSource& assets,
                                 const CityLimits& limits) {
  RETURN_IF_ERROR(CheckRanges(recipe));
  return CityMaker(recipe, assets, limits).Make();
}

}  // namespace citygen
