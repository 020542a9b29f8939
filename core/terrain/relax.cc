#include "core/terrain/relax.h"

namespace citygen {
namespace {

// Sweeps over the finest grid. Each coarser one, at a quarter of the cost, gets twice as many.
constexpr int kSweeps = 12;
constexpr int kContourSweeps = 32;
constexpr int kMostSweeps = 400;
constexpr float kOverRelaxation = 1.4F;
// How much a stiff sheet also pulls tight. It stops a slope from running on for ever.
constexpr float kTension = 0.02F;

// The range that each sample must stay in; void in both where it is free.
struct Leeway {
  Grid low;
  Grid high;
};

Grid Halve(const Grid& fine) {
  Grid coarse((fine.width + 1) / 2, (fine.height + 1) / 2, kVoid);
  for (int row = 0; row < coarse.height; ++row) {
    for (int column = 0; column < coarse.width; ++column) {
      double sum = 0;
      int known = 0;
      for (int i = 0; i < 4; ++i) {
        const float value = fine.Clamped(2 * column + i % 2, 2 * row + i / 2);
        if (std::isnan(value)) continue;
        sum += value;
        ++known;
      }
      if (known > 0) coarse.At(column, row) = static_cast<float>(sum / known);
    }
  }
  return coarse;
}

// Comparisons with a void are false, so a free sample passes through.
float Within(float value, float low, float high) {
  return value < low ? low : value > high ? high : value;
}

// How far a sample is from where its neighbours would have it. `near` gives their excess over it.
template <typename Near>
float Pull(Near near, bool stiff) {
  const float sides = (near(-1, 0) + near(1, 0)) + (near(0, -1) + near(0, 1));
  if (!stiff) return sides / 4;
  const float corners = (near(-1, -1) + near(1, -1)) + (near(-1, 1) + near(1, 1));
  const float beyond = (near(-2, 0) + near(2, 0)) + (near(0, -2) + near(0, 2));
  return ((8 + kTension) * sides - 2 * corners - beyond) * (1 / (20 + 4 * kTension));
}

// Visits the samples as the squares of a chessboard, so that none waits for the one before it.
void Sweep(Grid& sheet, const Leeway& leeway, bool stiff, int colour) {
  const int width = sheet.width;
  for (int row = 0; row < sheet.height; ++row) {
    const bool inner_row = row >= 2 && row < sheet.height - 2;
    for (int column = (row + colour) % 2; column < width; column += 2) {
      const size_t i = sheet.Index(column, row);
      const float low = leeway.low.values[i];
      const float high = leeway.high.values[i];
      if (low == high) continue;
      float* own = &sheet.values[i];
      const float pull =
          inner_row && column >= 2 && column < width - 2
              ? Pull([&](int x, int y) { return own[y * width + x] - *own; }, stiff)
              : Pull([&](int x, int y) { return sheet.Clamped(column + x, row + y) - *own; },
                     stiff);
      *own = Within(*own + kOverRelaxation * pull, low, high);
    }
  }
}

// Starts from the solution at half the size.
Grid Settle(const Grid& coarse, const Leeway& leeway, bool stiff, int sweeps) {
  Grid sheet(leeway.low.width, leeway.low.height, 0);
  for (int row = 0; row < sheet.height; ++row) {
    for (int column = 0; column < sheet.width; ++column) {
      const size_t i = sheet.Index(column, row);
      const auto guess = static_cast<float>(coarse.Linear({column / 2.0 - 0.25, row / 2.0 - 0.25}));
      sheet.values[i] = Within(guess, leeway.low.values[i], leeway.high.values[i]);
    }
  }
  for (int i = 0; i < 2 * sweeps; ++i) Sweep(sheet, leeway, stiff, i % 2);
  return sheet;
}

Grid Stretch(const Leeway& leeway, int sweeps) {
  if (leeway.low.values.size() == 1) {
    return {1, 1, (leeway.low.values[0] + leeway.high.values[0]) / 2};
  }
  const Grid coarse =
      Stretch({Halve(leeway.low), Halve(leeway.high)}, std::min(2 * sweeps, kMostSweeps));
  return Settle(coarse, leeway, false, sweeps);
}

// A line is a sample or two wide, and a stiff sheet held to one height across it would come out
// level there. So where `lines` has samples it is held to `guide`, which slopes across them.
Grid Bend(const Grid& guide, Grid lines, int sweeps) {
  if (guide.values.size() == 1) return guide;
  const Grid coarse = Bend(Halve(guide), Halve(lines), std::min(2 * sweeps, kMostSweeps));
  for (size_t i = 0; i < lines.values.size(); ++i) {
    if (!std::isnan(lines.values[i])) lines.values[i] = guide.values[i];
  }
  return Settle(coarse, {lines, lines}, true, sweeps);
}

// Of the samples that are not void.
struct Range {
  explicit Range(const Grid& grid) {
    for (const float value : grid.values) {
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }
  }
  bool empty() const { return least > greatest; }
  void Confine(Grid& grid, float slack) const {
    for (float& value : grid.values) value = Within(value, least - slack, greatest + slack);
  }

  float least = std::numeric_limits<float>::infinity();
  float greatest = -least;
};

bool StretchWithin(const Leeway& leeway, Grid& grid) {
  const Range range(grid);
  if (range.empty()) return false;
  grid = Stretch(leeway, kSweeps);
  range.Confine(grid, 0);
  return true;
}

}  // namespace

bool FillVoids(Grid& grid) {
  const bool whole = std::ranges::none_of(grid.values, [](float v) { return std::isnan(v); });
  return whole || StretchWithin({grid, grid}, grid);
}

bool FillBetweenContours(Grid& grid, float overshoot) {
  const Range range(grid);
  if (range.empty()) return false;
  const Grid taut = Stretch({grid, grid}, kContourSweeps);
  Grid guide = taut;
  for (int row = 0; row < grid.height; ++row) {
    for (int column = 0; column < grid.width; ++column) {
      guide.At(column, row) = static_cast<float>(taut.Smooth({1.0 * column, 1.0 * row}));
    }
  }
  grid = Bend(guide, grid, kContourSweeps);
  range.Confine(grid, overshoot);
  return true;
}

bool RemoveTerraces(Grid& grid, float step, float fixed) {
  Leeway leeway = {grid, grid};
  for (size_t i = 0; i < grid.values.size(); ++i) {
    const float value = grid.values[i];
    if (!(value > fixed)) continue;
    leeway.low.values[i] = std::max(value - step / 2, (value + fixed) / 2);
    leeway.high.values[i] = value + step / 2;
  }
  return StretchWithin(leeway, grid);
}

}  // namespace citygen
