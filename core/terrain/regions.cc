#include "core/terrain/regions.h"

namespace citygen {

Regions FindRegions(const Marks& marks) {
  const auto count = static_cast<int32_t>(marks.set.size());
  const int width = marks.width;
  Regions regions = {std::vector<int32_t>(count, kNoRegion)};
  std::vector<int32_t> open;
  const auto claim = [&](int32_t i) {
    if (i < 0 || i >= count || !marks.set[i] || regions.labels[i] != kNoRegion) return;
    regions.labels[i] = static_cast<int32_t>(regions.sizes.size()) - 1;
    ++regions.sizes.back();
    open.push_back(i);
  };
  for (int32_t start = 0; start < count; ++start) {
    if (!marks.set[start] || regions.labels[start] != kNoRegion) continue;
    regions.sizes.push_back(0);
    claim(start);
    while (!open.empty()) {
      const int32_t i = open.back();
      open.pop_back();
      claim(i - width);
      claim(i + width);
      if (i % width > 0) claim(i - 1);
      if (i % width < width - 1) claim(i + 1);
    }
  }
  return regions;
}

// Danielsson's method: each sample tries its neighbours' answers, in a pass down and a pass up.
std::vector<int32_t> FindNearest(const Marks& marks) {
  struct Way {
    int32_t x;
    int32_t y;
    int64_t Squared() const { return int64_t{x} * x + int64_t{y} * y; }
  };
  constexpr int32_t kFar = 1 << 29;
  const int width = marks.width;
  const auto height = static_cast<int>(marks.set.size() / width);
  std::vector<Way> ways(marks.set.size(), {kFar, kFar});
  for (size_t i = 0; i < ways.size(); ++i) {
    if (marks.set[i]) ways[i] = {0, 0};
  }
  const auto consider = [&](int column, int row, int x, int y) {
    if (column + x < 0 || column + x >= width || row + y < 0 || row + y >= height) return;
    Way& own = ways[row * width + column];
    const Way& theirs = ways[(row + y) * width + column + x];
    const Way through = {theirs.x + x, theirs.y + y};
    if (through.Squared() < own.Squared()) own = through;
  };
  for (const int behind : {-1, 1}) {
    for (int row = behind < 0 ? 0 : height - 1; row >= 0 && row < height; row -= behind) {
      for (int column = 0; column < width; ++column) {
        consider(column, row, 0, behind);
        consider(column, row, -1, 0);
      }
      for (int column = width - 1; column >= 0; --column) consider(column, row, 1, 0);
    }
  }
  std::vector<int32_t> nearest(ways.size());
  for (size_t i = 0; i < ways.size(); ++i) {
    nearest[i] = static_cast<int32_t>(i) + ways[i].y * width + ways[i].x;
  }
  return nearest;
}

}  // namespace citygen
