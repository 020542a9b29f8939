#pragma once

#include <cstddef>
#include <vector>

namespace citygen {

// A value for each square of a rectangle. Square (x, y) reaches from that point to (x + 1, y + 1).
template <typename T>
class SquareGrid {
 public:
  SquareGrid() = default;
  SquareGrid(int width, int height, T value = {})
      : width_(width), height_(height), values_(static_cast<size_t>(width) * height, value) {}

  int width() const { return width_; }
  int height() const { return height_; }
  const std::vector<T>& values() const { return values_; }

  bool Has(int x, int y) const { return x >= 0 && y >= 0 && x < width_ && y < height_; }
  T& operator()(int x, int y) { return values_[static_cast<size_t>(y) * width_ + x]; }
  const T& operator()(int x, int y) const { return values_[static_cast<size_t>(y) * width_ + x]; }
  T ValueOr(int x, int y, T outside) const { return Has(x, y) ? (*this)(x, y) : outside; }

 private:
  int width_ = 0;
  int height_ = 0;
  std::vector<T> values_;
};

// The grid of what `value(x, y)` gives.
template <typename Value>
auto Tabulate(int width, int height, Value value) {
  SquareGrid<decltype(value(0, 0))> grid(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) grid(x, y) = value(x, y);
  }
  return grid;
}

// Steps to the south, east, north and west: the ways that a model faces after 0 to 3 quarter turns.
inline constexpr int kStepX[] = {0, 1, 0, -1};
inline constexpr int kStepY[] = {-1, 0, 1, 0};

}  // namespace citygen
