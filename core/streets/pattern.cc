#include "core/streets/pattern.h"

#include <algorithm>
#include <tuple>

#include "core/geometry/clip.h"

namespace citygen {

std::vector<GridPoint> GridOver(const PatternInput& input, Vec2 spacing, double margin) {
  if (input.barriers.bounds().empty()) return {};
  const Box bounds = input.barriers.bounds().Grown(margin);
  Box local;
  for (const Vec2 corner : RingOf(bounds)) {
    const Vec2 offset = corner - input.anchor;
    local.Add(
        Vec2{Dot(offset, input.direction) / spacing.x, Cross(input.direction, offset) / spacing.y});
  }
  const auto offset = [&](GridPoint p) { return Vec2{p.column * spacing.x, p.row * spacing.y}; };
  std::vector<GridPoint> points;
  for (int row = static_cast<int>(local.min.y); row <= local.max.y; ++row) {
    for (int column = static_cast<int>(local.min.x); column <= local.max.x; ++column) {
      if (bounds.Contains(input.OnGrid(offset({column, row})))) points.push_back({column, row});
    }
  }
  std::ranges::sort(points, {}, [&](GridPoint p) {
    return std::tuple(LengthSquared(offset(p)), p.row, p.column);
  });
  return points;
}

}  // namespace citygen
