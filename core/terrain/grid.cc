#include "core/terrain/grid.h"

#include <array>
#include <cstring>

namespace citygen {
namespace {

using Four = float __attribute__((vector_size(16)));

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

// A cubic in `t` for each of the four samples round a position, highest power first.
using Kernel = std::array<Four, 4>;

constexpr Kernel kCatmullRom = {Four{-0.5F, 1.5F, -1.5F, 0.5F}, Four{1, -2.5F, 2, -0.5F},
                                Four{-0.5F, 0, 0.5F, 0}, Four{0, 1, 0, 0}};
constexpr Kernel kBSpline = {Four{-1, 3, -3, 1} / 6, Four{3, -6, 3, 0} / 6, Four{-3, 0, 3, 0} / 6,
                             Four{1, 4, 1, 0} / 6};

Four Weights(const Kernel& kernel, Step step) {
  const auto t = static_cast<float>(step.fraction);
  return ((kernel[0] * t + kernel[1]) * t + kernel[2]) * t + kernel[3];
}

// Differences from one sample are summed, so that level ground comes out exactly level, and high
// ground loses no precision.
double Convolve(const Grid& grid, Step x, Step y, const Kernel& kernel) {
  std::array<Four, 4> rows;
  if (x.index >= 1 && x.index + 2 < grid.width && y.index >= 1 && y.index + 2 < grid.height) {
    const float* first = &grid.values[grid.Index(x.index - 1, y.index - 1)];
#pragma GCC unroll 4
    for (int j = 0; j < 4; ++j) std::memcpy(&rows[j], first + j * grid.width, sizeof(Four));
  } else {
    for (int j = 0; j < 4; ++j) {
      const auto at = [&](int i) { return grid.Clamped(x.index + i, y.index - 1 + j); };
      rows[j] = Four{at(-1), at(0), at(1), at(2)};
    }
  }
  const float base = rows[1][1];
  const Four down = Weights(kernel, y);
  const Four terms =
      Weights(kernel, x) * (((rows[0] - base) * down[0] + (rows[1] - base) * down[1]) +
                            ((rows[2] - base) * down[2] + (rows[3] - base) * down[3]));
  return double{base} + ((terms[0] + terms[1]) + (terms[2] + terms[3]));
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
  return std::clamp(Convolve(*this, x, y, kCatmullRom), least, greatest);
}

double Grid::Smooth(Vec2 at) const {
  const Step x(at.x, width);
  const Step y(at.y, height);
  return Convolve(*this, x, y, kBSpline);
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
  const Box shared = Common(a, b);
  return shared.min.x < shared.max.x && shared.min.y < shared.max.y ? shared : Box{};
}

}  // namespace citygen
