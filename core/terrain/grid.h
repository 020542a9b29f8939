// Rectangles of samples, and the smooth surfaces through them.

#pragma once

#include <cstddef>
#include <limits>
#include <vector>

#include "core/geometry/key.h"
#include "core/geometry/vec.h"

namespace citygen {

// The value of a sample that has none.
inline constexpr float kVoid = std::numeric_limits<float>::quiet_NaN();

// More samples than this are averaged down, which bounds a terrain's memory and its time to load.
inline constexpr double kMostSamples = 2100.0 * 2100;

// North row first. Past its edges, it repeats them.
struct Grid {
  Grid() = default;
  Grid(int columns, int rows, float value)
      : width(columns), height(rows), values(static_cast<size_t>(columns) * rows, value) {}

  size_t Index(int column, int row) const { return static_cast<size_t>(row) * width + column; }
  float& At(int column, int row) { return values[Index(column, row)]; }
  float Clamped(int column, int row) const {
    return values[Index(std::clamp(column, 0, width - 1), std::clamp(row, 0, height - 1))];
  }

  // In all three, samples lie at whole columns and rows.
  double Linear(Vec2 at) const;
  // Passes through the samples, and stays between the four nearest.
  double Cubic(Vec2 at) const;
  // A cubic B-spline: it only nears the samples, but its curvature is continuous and it never
  // rings.
  double Smooth(Vec2 at) const;

  int width = 0;
  int height = 0;
  std::vector<float> values;
};

// A grid laid on the plan.
struct Field {
  // Covers `box` with square cells of at least `spacing`, in about kMostSamples at most.
  static Field Over(const Box& box, double spacing, float value);

  Vec2 ToGrid(Vec2 p) const { return Vec2{p.x - first.x, first.y - p.y} / spacing; }
  Vec2 ToPlan(Vec2 at) const { return first + Vec2{at.x, -at.y} * spacing; }
  double Value(Vec2 p) const { return grid.Smooth(ToGrid(p)); }
  size_t MemoryUsed() const { return grid.values.size() * sizeof(float); }
  Key key() const {
    return Key().With(first).With(spacing).With(grid.width).WithArray(grid.values);
  }

  Grid grid;
  Vec2 first;  // Where the north-west sample lies.
  double spacing = 1;
};

// What two boxes share; empty if that has no area.
Box Overlap(const Box& a, const Box& b);

}  // namespace citygen
