#include "core/network/box_index.h"

#include <algorithm>

namespace citygen {
namespace {

// Metres. The grids start west and south of every coordinate.
constexpr double kGridOrigin = -0x1p26;

double Pitch(int level) { return 256.0 * (int64_t{1} << level); }

int LevelOf(const Box& box) {
  int level = 0;
  const double size = std::min(-2 * kGridOrigin, std::max(box.size().x, box.size().y));
  while (Pitch(level) < size) ++level;
  return level;
}

uint64_t Step(double coordinate, int level) {
  return (std::clamp(coordinate, kGridOrigin, -kGridOrigin) - kGridOrigin) / Pitch(level);
}

// Eight by eight squares share a page of the table.
uint64_t Square(uint64_t level, uint64_t x, uint64_t y) {
  return level << 56 | (x >> 3) << 30 | (y >> 3) << 6 | (x & 7) << 3 | (y & 7);
}

uint64_t SquareOf(const Box& box) {
  const int level = LevelOf(box);
  return Square(level, Step(box.min.x, level), Step(box.min.y, level));
}

}  // namespace

void BoxIndex::Insert(uint64_t id, const Box& box) {
  const auto* old = squares_.Find(SquareOf(box));
  std::vector<Item> items = old != nullptr ? *old : std::vector<Item>();
  items.push_back({id, box});
  squares_.Put(SquareOf(box), std::move(items));
  levels_ = std::max(levels_, LevelOf(box) + 1);
}

void BoxIndex::Erase(uint64_t id, const Box& box) {
  std::vector<Item> items = squares_[SquareOf(box)];
  std::erase_if(items, [&](const Item& item) { return item.id == id; });
  if (items.empty()) {
    squares_.Erase(SquareOf(box));
  } else {
    squares_.Put(SquareOf(box), std::move(items));
  }
}

std::vector<uint64_t> BoxIndex::Search(const Box& box) const {
  std::vector<uint64_t> ids;
  if (box.empty()) return ids;
  const auto visit = [&](uint64_t square) {
    const auto* items = squares_.Find(square);
    if (items == nullptr) return;
    for (const Item& item : *items) {
      if (item.box.Meets(box)) ids.push_back(item.id);
    }
  };
  if ((box.size().x / Pitch(0) + 2) * (box.size().y / Pitch(0) + 2) > squares_.size() + 64) {
    for (const uint64_t square : squares_.Ids()) visit(square);
  } else {
    for (int level = 0; level < levels_; ++level) {
      const Vec2 min = box.Grown(Pitch(level)).min;
      for (uint64_t x = Step(min.x, level); x <= Step(box.max.x, level); ++x) {
        for (uint64_t y = Step(min.y, level); y <= Step(box.max.y, level); ++y) {
          visit(Square(level, x, y));
        }
      }
    }
  }
  std::ranges::sort(ids);
  return ids;
}

}  // namespace citygen
