#include "core/packing/islands.h"

#include <utility>

namespace citygen {

Islands::Islands(const SquareGrid<uint8_t>& inside)
    : numbers_(inside.width(), inside.height(), kNone) {
  const auto is_new = [&](int x, int y) {
    return inside.ValueOr(x, y, 0) != 0 && numbers_(x, y) == kNone;
  };
  std::vector<std::pair<int, int>> seeds;
  // Takes the whole row round a seed, and leaves a seed in each row that touches it.
  const auto spread = [&](int first, int y) {
    while (is_new(first - 1, y)) --first;
    int x = first;
    for (; is_new(x, y); ++x) {
      numbers_(x, y) = static_cast<int32_t>(bounds_.size() - 1);
      for (const int row : {y - 1, y + 1}) {
        if (is_new(x, row) && (x == first || !is_new(x - 1, row))) seeds.emplace_back(x, row);
      }
    }
    bounds_.back().Add(Box{{1.0 * first, 1.0 * y}, {1.0 * x, y + 1.0}});
  };
  for (int y = 0; y < inside.height(); ++y) {
    for (int x = 0; x < inside.width(); ++x) {
      if (!is_new(x, y)) continue;
      bounds_.emplace_back();
      spread(x, y);
      while (!seeds.empty()) {
        const auto [seed_x, seed_y] = seeds.back();
        seeds.pop_back();
        if (is_new(seed_x, seed_y)) spread(seed_x, seed_y);
      }
    }
  }
}

// Walks from the south side of a square, with the island on the left. Where the island touches
// itself at a corner the walk turns right, which keeps each ring simple.
Ring Islands::Trace(int x, int y, SquareGrid<uint8_t>& traced) const {
  const int32_t island = numbers_(x, y);
  Ring ring;
  int side = 0;
  do {
    if (side == 0) traced(x, y) = 1;
    const int ahead = (side + 1) % 4;
    const int next_x = x + kStepX[ahead];
    const int next_y = y + kStepY[ahead];
    const Vec2 corner = {(x + next_x + kStepX[side] + 1) / 2.0,
                         (y + next_y + kStepY[side] + 1) / 2.0};
    if (IslandAt(next_x + kStepX[side], next_y + kStepY[side]) == island) {
      ring.push_back(corner);
      x = next_x + kStepX[side];
      y = next_y + kStepY[side];
      side = (side + 3) % 4;
    } else if (IslandAt(next_x, next_y) == island) {
      x = next_x;
      y = next_y;
    } else {
      ring.push_back(corner);
      side = ahead;
    }
  } while (side != 0 || traced(x, y) == 0);
  return ring;
}

std::vector<Polygon> Islands::Outlines() const {
  std::vector<Polygon> polygons(bounds_.size());
  SquareGrid<uint8_t> traced(numbers_.width(), numbers_.height());
  // An island's first square lies on its outline, so that comes before its holes.
  for (int y = 0; y < numbers_.height(); ++y) {
    for (int x = 0; x < numbers_.width(); ++x) {
      const int32_t island = numbers_(x, y);
      if (island == kNone || traced(x, y) != 0 || IslandAt(x, y - 1) == island) continue;
      polygons[island].push_back(Trace(x, y, traced));
    }
  }
  return polygons;
}

}  // namespace citygen
