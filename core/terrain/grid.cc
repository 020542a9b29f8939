#include "core/terrain/grid.h"

#include <array>

namespace citygen {
namespace {

using Weights = std::array<double, 4>;

// The sample at or before a position, and how far past it the position is.
struct Step {
  Step(double position, int size) {
    // Further out nothing changes. The shift lets a cast round down.
    const double shifted = position > -2 ? std::min(position, size + 1.0) + 2 : 0;
    index = static_cast<int>(shifted) - 2;
    fraction = shifted - (index + 2);
  }
  int index;
  double fraction;
};

Weights CatmullRom(double t) {
  return {((2 - t) * t - 1) * t / 2, ((3 * t - 5) * t * t + 2) / 2, ((4 - 3 * t) * t + 1) * t / 2,
          (t - 1) * t * t / 2};
}

Weights BSpline(double t) {
  const auto outer = [](double u) { return u * u * u * (1.0 / 6); };
  const auto inner = [](double u) { return (0.5 * u - 1) * u * u + 2.0 / 3; };
  return {outer(1 - t), inner(t), inner(1 - t), outer(t)};
}

// Differences from one sample are summed, so that level ground comes out exactly level.
double Convolve(const Grid& grid, Step x, Step y, const Weights& across, const Weights& down) {
  std::array<int, 4> columns{};
  for (int i = 0; i < 4; ++i) columns[i] = std::clamp(x.index - 1 + i, 0, grid.width - 1);
  const double base = grid.Clamped(x.index, y.index);
  double sum = 0;
  for (int j = 0; j < 4; ++j) {
    const float* row = &grid.values[grid.Index(0, std::clamp(y.index - 1 + j, 0, grid.height - 1))];
    sum +=
        down[j] * ((across[0] * (row[columns[0]] - base) + across[1] * (row[columns[1]] - base)) +
                   (across[2] * (row[columns[2]] - base) + across[3] * (row[columns[3]] - base)));
  }
  return base + sum;
}

std::array<double, 4> Corners(const Grid& grid, Step x, Step y) {
  return {grid.Clamped(x.index, y.index), grid.Clamped(x.index + 1, y.index),
          grid.Clamped(x.index, y.index + 1), grid.Clamped(x.index + 1, y.index + 1)};
}

}  // namespace

double Grid::Linear(Vec2 at) const {
  const Step x(at.x, width);
  const Step y(at.y, height);
  const auto [a, b, c, d] = Corners(*this, x, y);
  return Lerp(Lerp(a, b, x.fraction), Lerp(c, d, x.fraction), y.fraction);
}

double Grid::Cubic(Vec2 at) const {
  const Step x(at.x, width);
  const Step y(at.y, height);
  const auto [least, greatest] = std::ranges::minmax(Corners(*this, x, y));
  return std::clamp(Convolve(*this, x, y, CatmullRom(x.fraction), CatmullRom(y.fraction)), least,
                    greatest);
}

double Grid::Smooth(Vec2 at) const {
  const Step x(at.x, width);
  const Step y(at.y, height);
  return Convolve(*this, x, y, BSpline(x.fraction), BSpline(y.fraction));
}

Field Field::Over(const Box& box, double spacing, float value) {
  const Vec2 size = box.size();
  // The last term bounds a long, thin box.
  spacing = std::max({spacing, std::sqrt(size.x * size.y / kMostSamples),
                      std::max(size.x, size.y) / kMostSamples * 16});
  const auto count = [&](double length) {
    return std::max(1, static_cast<int>(std::lround(length / spacing)));
  };
  Field field = {Grid(count(size.x), count(size.y), value), {}, spacing};
  field.first =
      box.centre() + Vec2{1.0 - field.grid.width, field.grid.height - 1.0} * (spacing / 2);
  return field;
}

Box Overlap(const Box& a, const Box& b) {
  const Box shared = {{std::max(a.min.x, b.min.x), std::max(a.min.y, b.min.y)},
                      {std::min(a.max.x, b.max.x), std::min(a.max.y, b.max.y)}};
  return shared.min.x < shared.max.x && shared.min.y < shared.max.y ? shared : Box{};
}

}  // namespace citygen
