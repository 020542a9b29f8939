#include "client/cli/recipe_flags.h"

#include <filesystem>
#include <span>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/cli/input.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/document/library_names.h"
#include "core/import/files/file_format.h"
#include "core/import/files/file_name.h"
#include "core/import/gis/vector_file.h"

namespace citygen::cli {
namespace {

// Reads numbers with the separators that `form` has, such as "MIN:MAX".
absl::StatusOr<std::vector<double>> Numbers(std::string_view flag, const std::string& text,
                                            const std::string& form) {
  const auto separators = absl::ByAnyChar(",:=");
  const std::vector<std::string> names = absl::StrSplit(form, separators);
  const std::vector<std::string> words = absl::StrSplit(text, separators);
  std::vector<double> numbers(words.size());
  bool sound = words.size() == names.size();
  for (size_t i = 0; sound && i < words.size(); ++i) {
    sound = absl::SimpleAtod(words[i], &numbers[i]);
  }
  if (sound) return numbers;
  return absl::InvalidArgumentError(Text(flag, ": expected ", form, ", not ", Quote(text)));
}

// Tiles are saved as ZOOM/X/Y.png, or with those numbers at the end of their names.
std::string TileOfPath(const std::string& file) {
  std::filesystem::path path = std::filesystem::absolute(file);
  std::vector<std::string> words =
      absl::StrSplit(path.replace_extension().string(), absl::ByAnyChar("/_-"));
  if (words.size() < 3) return "";
  words.erase(words.begin(), words.end() - 3);
  words[2].resize(std::min(words[2].size(), words[2].find('@')));
  uint32_t zoom = 0;
  uint32_t x = 0;
  uint32_t y = 0;
  const bool is_tile = absl::SimpleAtoi(words[0], &zoom) && absl::SimpleAtoi(words[1], &x) &&
                       absl::SimpleAtoi(words[2], &y) && zoom <= 24 && (x | y) >> zoom == 0;
  return is_tile ? absl::StrJoin(words, "/") : "";
}

v1::HeightUnit UnitOfFlag(const std::string& unit) {
  return unit.empty()   ? v1::HEIGHT_UNIT_UNSPECIFIED
         : unit == "m"  ? v1::HEIGHT_UNIT_METRE
         : unit == "ft" ? v1::HEIGHT_UNIT_FOOT
                        : v1::HEIGHT_UNIT_US_SURVEY_FOOT;
}

void FillRawLayout(const RecipeFlags& flags, v1::HeightMap& map) {
  if (v1::SampleType type{};
      SampleType_Parse("SAMPLE_TYPE_" + absl::AsciiStrToUpper(flags.raw_type), &type))
    map.mutable_raw()->set_sample_type(type);
  if (!flags.byte_order.empty())
    map.mutable_raw()->set_byte_order(flags.byte_order == "big" ? v1::BYTE_ORDER_BIG
                                                                : v1::BYTE_ORDER_LITTLE);
  if (flags.raw_columns) map.mutable_raw()->set_columns(static_cast<uint32_t>(*flags.raw_columns));
}

absl::Status FillHeightMap(const RecipeFlags& flags, v1::HeightMap& map) {
  map.mutable_file()->set_path(flags.terrains[0]);
  for (const std::string& file : std::span(flags.terrains).subspan(1))
    map.add_more_tiles()->mutable_file()->set_path(file);
  if (!map.more_tiles().empty() && !flags.tile.empty()) {
    return absl::InvalidArgumentError(
        "--tile is for one file; several must have their ZOOM/X/Y in their paths");
  }
  map.set_unit(UnitOfFlag(flags.height_unit));
  FillRawLayout(flags, map);
  if (flags.terrain_size) map.set_size(*flags.terrain_size);
  if (!flags.heights.empty()) {
    ASSIGN_OR_RETURN(const auto range, Numbers("--heights", flags.heights, "MIN:MAX"));
    map.mutable_heights()->set_min(range[0]);
    map.mutable_heights()->set_max(range[1]);
  }
  map.set_tile(flags.tile);
  if (flags.encoding.empty()) return absl::OkStatus();
  map.set_encoding(flags.encoding == "terrarium" ? v1::HEIGHT_ENCODING_TERRARIUM
                                                 : v1::HEIGHT_ENCODING_TERRAIN_RGB);
  if (flags.tile.empty() && !flags.terrain_size) map.set_tile(TileOfPath(map.file().path()));
  for (v1::HeightTile& more : *map.mutable_more_tiles())
    more.set_tile(TileOfPath(more.file().path()));
  return absl::OkStatus();
}

absl::Status FillContours(const RecipeFlags& flags, v1::Terrain& terrain) {
  v1::AssetRef file;
  file.set_path(flags.contours);
  const FolderAssets assets("");
  RETURN_IF_ERROR(assets.View(file).status());
  if (IsVectorFile(file, assets)) {
    if (flags.interval || flags.terrain_size || !flags.index_heights.empty()) {
      return absl::InvalidArgumentError(
          "--interval, --index-height and --terrain-size are for a picture of contours");
    }
    *terrain.mutable_contours()->mutable_file() = file;
    terrain.mutable_contours()->set_elevation_field(flags.elevation_field);
    terrain.mutable_contours()->set_unit(UnitOfFlag(flags.height_unit));
    terrain.mutable_contours()->set_layer(flags.contours_layer);
    return absl::OkStatus();
  }
  if (!flags.elevation_field.empty()) {
    return absl::InvalidArgumentError(
        "--elevation-field is for a shapefile, GeoJSON or other vector file");
  }
  if (!flags.height_unit.empty() || !flags.contours_layer.empty()) {
    return absl::InvalidArgumentError(
        "--height-unit and --contours-layer are not for a picture of contours");
  }
  // Options for a picture are no help with a file that is none.
  const FileFormat format = RecogniseFile(flags.contours, assets.View(file)->bytes);
  if (format.id == FileFormat::kUnsupported)
    return FileFault(file, format.Refusal("a vector file or a picture that is read"));
  v1::ContourDrawing& drawing = *terrain.mutable_contour_drawing();
  *drawing.mutable_file() = file;
  if (flags.terrain_size) drawing.set_size(*flags.terrain_size);
  if (flags.interval) drawing.set_interval(*flags.interval);
  for (const std::string& text : flags.index_heights) {
    ASSIGN_OR_RETURN(const auto index, Numbers("--index-height", text, "COLUMN,ROW=METRES"));
    v1::IndexHeight& height = *drawing.add_index_heights();
    height.set_column(index[0]);
    height.set_row(index[1]);
    height.set_height(index[2]);
  }
  return absl::OkStatus();
}

absl::Status FillTerrain(const RecipeFlags& flags, v1::Terrain& terrain) {
  if (!flags.terrains.empty()) {
    RETURN_IF_ERROR(FillHeightMap(flags, *terrain.mutable_height_map()));
  } else if (!flags.contours.empty()) {
    RETURN_IF_ERROR(FillContours(flags, terrain));
  } else if (flags.terrain_size) {
    return absl::InvalidArgumentError("--terrain-size requires --terrain or --contours");
  } else if (!flags.height_unit.empty()) {
    return absl::InvalidArgumentError("--height-unit requires --terrain or --contours");
  }
  if (flags.hill_height) terrain.mutable_hills()->set_height(*flags.hill_height);
  if (flags.hill_wavelength) terrain.mutable_hills()->set_wavelength(*flags.hill_wavelength);
  if (!flags.centre.empty()) {
    ASSIGN_OR_RETURN(const auto place, Numbers("--centre", flags.centre, "LONGITUDE,LATITUDE"));
    terrain.mutable_georeference()->set_longitude(place[0]);
    terrain.mutable_georeference()->set_latitude(place[1]);
  }
  if (flags.water_level) terrain.mutable_water()->set_level(*flags.water_level);
  if (!flags.water.empty()) terrain.mutable_water()->mutable_mask()->set_path(flags.water);
  if (!flags.water_layer.empty()) terrain.mutable_water()->set_mask_layer(flags.water_layer);
  if (flags.water_size) terrain.mutable_water()->set_mask_size(*flags.water_size);
  if (flags.river_width) terrain.mutable_water()->mutable_rivers()->set_width(*flags.river_width);
  if (flags.river_spacing)
    terrain.mutable_water()->mutable_rivers()->set_spacing(*flags.river_spacing);
  return absl::OkStatus();
}

absl::Status FillRoads(const RecipeFlags& flags, v1::RoadImport& roads) {
  roads.mutable_file()->set_path(flags.roads);
  roads.set_layer(flags.roads_layer);
  for (const std::string& name : flags.classes) roads.add_classes(name);
  if (flags.merge_distance) roads.set_merge_distance(*flags.merge_distance);
  if (flags.bounds.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const auto box, Numbers("--bbox", flags.bounds, "WEST,SOUTH,EAST,NORTH"));
  v1::GeoBounds& bounds = *roads.mutable_bounds();
  bounds.set_west(box[0]);
  bounds.set_south(box[1]);
  bounds.set_east(box[2]);
  bounds.set_north(box[3]);
  return absl::OkStatus();
}

absl::Status FillLandUse(const RecipeFlags& flags, v1::LandUseMap& map) {
  map.mutable_file()->set_path(flags.land_use);
  for (const std::string& row : flags.legend) {
    const std::vector<std::string> words = absl::StrSplit(row, '=');
    if (words.size() != 2) {
      return absl::InvalidArgumentError("--legend: expected RRGGBB=PRESET, not " + Quote(row));
    }
    v1::LandUseColour& colour = *map.add_legend();
    colour.set_colour((words[0].starts_with('#') ? "" : "#") + words[0]);
    colour.set_preset(words[1]);
  }
  return absl::OkStatus();
}

// After its file, and numbered if that name is taken.
std::string ModelName(const std::string& file, const v1::CityRecipe& recipe) {
  const std::string stem = ToLibraryName(std::filesystem::path(file).stem().string());
  std::string name = stem;
  for (int i = 2; std::ranges::count(recipe.models(), name, &v1::Model::name) > 0; ++i) {
    name = Text(stem, "_", i);
  }
  return name;
}

absl::Status FillModels(const RecipeFlags& flags, v1::CityRecipe& recipe) {
  for (const auto& [files, role] : {std::pair{&flags.models, v1::MODEL_ROLE_BUILDING},
                                    {&flags.trees, v1::MODEL_ROLE_TREE},
                                    {&flags.lamps, v1::MODEL_ROLE_LAMP}}) {
    for (const std::string& file : *files) {
      const std::string name = ModelName(file, recipe);
      v1::Model& model = *recipe.add_models();
      model.set_name(name);
      model.mutable_file()->set_path(file);
      model.set_role(role);
      if (flags.model_unit) model.set_unit(*flags.model_unit);
      if (!flags.model_up.empty())
        model.set_up(flags.model_up == "z" ? v1::UP_AXIS_Z : v1::UP_AXIS_Y);
      if (flags.model_turn) model.set_turn(*flags.model_turn);
    }
  }
  if (recipe.models().empty() &&
      (flags.model_unit || flags.model_turn || !flags.model_up.empty())) {
    return absl::InvalidArgumentError("--model-unit, --model-up and --model-turn require a model");
  }
  return absl::OkStatus();
}

absl::Status FillPacking(const RecipeFlags& flags, v1::CityRecipe& recipe) {
  if (!flags.map.empty()) {
    if (recipe.network_case() != v1::CityRecipe::NETWORK_NOT_SET) {
      return absl::InvalidArgumentError("--map excludes --layout, --roads and --junctions");
    }
    recipe.mutable_text_map()->mutable_file()->set_path(flags.map);
    if (flags.square_size) recipe.mutable_text_map()->set_square_size(*flags.square_size);
  }
  if (!flags.pack.empty()) {
    recipe.mutable_packing()->set_share(1);
    recipe.mutable_packing()->set_occupancy(flags.pack == "2d" ? v1::OCCUPANCY_2D
                                                               : v1::OCCUPANCY_3D);
  }
  if (!flags.passes) return absl::OkStatus();
  if (flags.pack.empty() && flags.map.empty()) {
    return absl::InvalidArgumentError("--passes requires --pack or --map");
  }
  recipe.mutable_packing()->set_passes(static_cast<uint32_t>(*flags.passes));
  return absl::OkStatus();
}

}  // namespace

absl::Status FillRecipe(const RecipeFlags& flags, v1::CityRecipe& recipe) {
  recipe.set_preset(flags.preset);
  recipe.set_flat(flags.flat);
  recipe.set_triangles(flags.triangles);
  if (flags.size) recipe.set_size(*flags.size);
  if (flags.spacing) recipe.set_spacing(*flags.spacing);
  v1::Layout layout{};
  if (v1::Layout_Parse("LAYOUT_" + absl::AsciiStrToUpper(flags.layout), &layout)) {
    recipe.set_layout(layout);
  }
  if (!flags.roads.empty()) RETURN_IF_ERROR(FillRoads(flags, *recipe.mutable_roads()));
  if (!flags.junctions.empty()) {
    v1::JunctionMap& map = *recipe.mutable_junctions();
    map.mutable_file()->set_path(flags.junctions);
    if (flags.max_branches) map.set_max_branches(static_cast<uint32_t>(*flags.max_branches));
    if (flags.min_angle) map.set_min_angle(*flags.min_angle);
  }
  if (!flags.land_use.empty()) RETURN_IF_ERROR(FillLandUse(flags, *recipe.mutable_land_use()));
  RETURN_IF_ERROR(FillModels(flags, recipe));
  RETURN_IF_ERROR(FillPacking(flags, recipe));
  return FillTerrain(flags, *recipe.mutable_terrain());
}

}  // namespace citygen::cli
