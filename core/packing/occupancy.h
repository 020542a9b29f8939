// The space that a model fills, as a grid of columns.
//
// It errs on the safe side: every point of the model lies in an occupied box. What a layer's walls
// enclose counts as filled, so nothing is ever placed inside a model, or in a closed courtyard.

#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/geometry/polygon.h"
#include "core/mesh/mesh.h"
#include "core/packing/square_grid.h"

namespace citygen {

// Metres. What is lower than this stands on the ground; what is higher may span a road.
inline constexpr double kHeadroom = 4.5;

// Bands of height. The first is the headroom, and the last has no top.
struct Layers {
  static constexpr int kMost = 16;

  int count = 1;
  double step = 1;  // Metres; the height of those between.

  int At(double z) const {
    if (z < kHeadroom) return 0;
    return static_cast<int>(std::min(count - 1.0, 1 + (z - kHeadroom) / step));
  }
  double Foot(int layer) const { return layer == 0 ? 0 : kHeadroom + (layer - 1) * step; }
};

// A bit for each layer. The model's origin is the middle of the grid.
using Columns = SquareGrid<uint16_t>;

struct ColumnFrame {
  int width = 0;
  int height = 0;
  double square = 1;  // Metres.
};

// A box counts as filled if the model comes within `margin` metres of it, east, west, north or
// south.
Columns Occupy(const Prototype& model, double scale, const ColumnFrame& frame, Layers layers,
               double margin);

// The outlines of the squares that the model stands on, cut back to the bounds of what stands
// there. In metres from its origin.
std::vector<Ring> Feet(const Prototype& model, double scale, const ColumnFrame& frame);

}  // namespace citygen
