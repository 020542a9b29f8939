// The models that a packer draws from: each at a few scales, and each of those turned four ways.

#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/models/model.h"
#include "core/packing/occupancy.h"

namespace citygen {

// As PackingParams in params.proto.
struct PackingRules {
  bool three_d = true;
  double resolution = 2;
  double gap = 0.5;
  double cover = 0.7;
  int passes = 1;
  double min_scale = 1;
  double max_scale = 1;
  double tint = 0;
};

// Square metres that each model counts for at least, which bounds how many a pass draws.
inline constexpr double kLeastPackedArea = 25;

struct WeightedModel {
  ModelPtr model;
  double weight = 1;  // Above 0.
};

// An item, turned. It is placed by its door: the square of its feet that is nearest the middle of
// its front.
struct Pose {
  // Occupied squares in a row, counted from the door.
  struct Run {
    int16_t x;
    int16_t y;
    uint8_t layer;
    uint8_t length;  // At most 64.
  };

  std::vector<Run> runs;  // Those on the ground come first.
  int door_x = 0;
  int door_y = 0;
  int width = 0;
  int height = 0;
};

// A model at one scale.
struct StockItem {
  ModelPtr model;
  double scale = 1;
  std::vector<Ring> feet;     // In metres from its middle, with its front to the south.
  int ground_squares = 0;     // Those that it takes of the lowest layer.
  int covered_squares = 0;    // Those that it takes of any.
  int size = 0;               // The boxes that it fills, in all layers.
  bool arch = false;          // Whether it has several feet, and its middle is in the air.
  std::array<Pose, 4> poses;  // By quarter turns anticlockwise; without runs if it is too large.
};

// Immutable.
class Stock {
 public:
  // An item with more squares on a side is never placed.
  static constexpr int kMostSquares = 256;

  // There must be a model.
  Stock(std::span<const WeightedModel> models, const PackingRules& rules);

  const PackingRules& rules() const { return rules_; }
  Layers layers() const { return layers_; }

  // A model by its weight, at any of its scales.
  const StockItem& Draw(Key key) const;

  // One of a dozen hues, so that a format without colours for instances needs few materials.
  Colour DrawTint(Key key) const { return tints_[key.Below(tints_.size())]; }

 private:
  struct Choice {
    double weight_so_far;
    size_t first_item;
    size_t items;
  };

  PackingRules rules_;
  Layers layers_;
  std::vector<StockItem> items_;
  std::vector<Choice> choices_;
  std::array<Colour, 12> tints_{};
};

}  // namespace citygen
