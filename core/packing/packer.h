// Packs models by their occupancy grids, after King and Mortimer's sections 3 and 4.
//
// No two models share a box, and none takes a box that was taken before. Land is filled patch by
// patch, so that large and small models mix throughout a city: models are drawn for a patch by
// their weights, and each, from the largest down, takes the first place along a serpentine path
// where it fits with its front to the nearest street. An arch may face any way, so that it can span
// one.

#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/packing/stock.h"
#include "core/packing/taken_space.h"

namespace citygen {

// Bit i allows a model to face south, east, north or west: i quarter turns.
using Facings = uint8_t;

// Gives each square that has none the facings of the nearest squares that do; south if none does.
void SpreadFacings(SquareGrid<Facings>& facings);

// Where the doors of one batch of models may be. The models themselves may reach beyond it.
struct Patch {
  static constexpr int kSide = 64;

  // Its south-west square in the space.
  int x = 0;
  int y = 0;
  int rows = 0;
  // For each row and facing, a bit for each square from `x` on.
  std::array<std::array<uint64_t, 4>, kSide> doors{};

  // Adds `length` squares, counted from the patch's corner.
  void Add(int column, int row, int length, Facings facings) {
    rows = std::max(rows, row + 1);
    for (int i = 0; i < 4; ++i) {
      if ((facings >> i & 1) != 0) doors[row][i] |= LowBits(length) << column;
    }
  }
};

// The length of the equal parts, of at most `most`, that `length` is divided into.
constexpr int EvenPart(int length, int most) {
  const int parts = (length + most - 1) / most;
  return (length + parts - 1) / parts;
}

struct Placed {
  const StockItem* item;
  Vec2 at;      // Its middle, in metres from the space's corner.
  float floor;  // The highest ground under its feet,
  float low;    // and the lowest.
  Colour tint;
  uint8_t turns;
};

class Packer {
 public:
  // `heights` are those of the ground at the squares' corners; with none, it is level at 0. The
  // stock must outlive the packer and what it places.
  Packer(const Stock& stock, TakenSpace space, SquareGrid<float> heights = {})
      : stock_(stock), space_(std::move(space)), heights_(std::move(heights)) {}

  // One pass. A model that finds no room is left out.
  void Fill(const Patch& patch, Key key);

  // In the order in which they were placed.
  std::vector<Placed> Finish() && { return std::move(placed_); }

 private:
  // How a model stands on uneven ground.
  struct Seat {
    float floor = 0;
    float low = 0;
    // The least and most by which its floor is above the ground, under any part of it.
    float least_rise = 0;
    float most_rise = 0;
  };

  void DrawBatch(const Patch& patch, Key key);
  bool PlaceInRow(const StockItem& item, const Patch& patch, int row, Key key);
  uint64_t FirstFit(const Pose& pose, int x, int y, uint64_t doors, bool eastward) const;
  std::optional<Seat> SeatAt(const Pose& pose, int x, int y) const;
  // The layers of the space that a layer of a model may reach, first and last.
  std::pair<int, int> Reach(int layer, const Seat& seat) const;
  bool Place(const StockItem& item, int turns, int x, int y, Key key);

  const Stock& stock_;
  TakenSpace space_;
  SquareGrid<float> heights_;
  std::vector<const StockItem*> batch_;
  std::vector<Placed> placed_;
};

}  // namespace citygen
