// The flags of `citygen new`, and the recipe that they spell.

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "citygen/v1/recipe.pb.h"

namespace citygen::cli {

struct RecipeFlags {
  using Number = std::optional<double>;

  std::string preset;
  Number size;
  std::string layout;
  Number spacing;

  std::string roads;
  std::vector<std::string> classes;
  std::string bounds;
  std::string roads_layer;
  Number merge_distance;
  std::string junctions;
  Number max_branches;
  Number min_angle;
  std::string land_use;
  std::vector<std::string> legend;

  bool flat = false;
  bool triangles = false;
  Number hill_height;
  Number hill_wavelength;
  std::vector<std::string> terrains;
  Number terrain_size;
  std::string heights;
  std::string encoding;
  std::string tile;
  std::string height_unit;
  std::string raw_type;
  std::string byte_order;
  Number raw_columns;
  std::string contours;
  std::string contours_layer;
  std::string elevation_field;
  Number interval;
  std::vector<std::string> index_heights;
  std::string centre;

  Number water_level;
  std::string water;
  std::string water_layer;
  Number water_size;
  Number river_width;
  Number river_spacing;

  std::vector<std::string> models;
  std::vector<std::string> trees;
  std::vector<std::string> lamps;
  Number model_unit;
  std::string model_up;
  Number model_turn;

  std::string map;
  Number square_size;
  std::string pack;
  Number passes;
};

// Checks the form of each value and that it has a use. Ranges are left to the recipe's own checks.
absl::Status FillRecipe(const RecipeFlags& flags, v1::CityRecipe& recipe);

}  // namespace citygen::cli
