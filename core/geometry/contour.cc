#include "core/geometry/contour.h"

#include <array>
#include <cstdint>
#include <map>

#include "core/geometry/predicates.h"

namespace citygen {
namespace {

// Where a ring crosses a side of a square, and the side that it crosses next.
struct Crossing {
  Vec2 point;
  int64_t next;
};

std::vector<Ring> JoinUp(std::map<int64_t, Crossing> crossings) {
  std::vector<Ring> rings;
  while (!crossings.empty()) {
    Ring& ring = rings.emplace_back();
    for (auto it = crossings.begin(); it != crossings.end();) {
      const Crossing crossing = it->second;
      ring.push_back(crossing.point);
      crossings.erase(it);
      it = crossings.find(crossing.next);
    }
  }
  return rings;
}

}  // namespace

std::vector<Ring> NegativeArea(const std::function<double(Vec2)>& field, const Box& box,
                               double spacing) {
  const Vec2 first = {std::floor(box.min.x / spacing) - 2, std::floor(box.min.y / spacing) - 2};
  const int64_t columns = static_cast<int64_t>(box.max.x / spacing - first.x) + 4;
  const int64_t rows = static_cast<int64_t>(box.max.y / spacing - first.y) + 4;
  const auto place = [&](int64_t x, int64_t y) { return Vec2{first.x + x, first.y + y} * spacing; };

  std::map<int64_t, Crossing> crossings;
  // The outermost samples count as positive.
  std::vector<double> south(columns, 1);
  std::vector<double> north(columns, 1);
  for (int64_t y = 0; y + 1 < rows; ++y, south.swap(north)) {
    for (int64_t x = 1; x + 1 < columns; ++x) north[x] = y + 2 < rows ? field(place(x, y + 1)) : 1;
    for (int64_t x = 0; x + 1 < columns; ++x) {
      const std::array values = {south[x], south[x + 1], north[x + 1], north[x]};
      const auto negative = [&](size_t corner) { return values[corner % 4] < 0; };
      const int count = negative(0) + negative(1) + negative(2) + negative(3);
      if (count == 0 || count == 4) continue;
      const std::array corners = {place(x, y), place(x + 1, y), place(x + 1, y + 1),
                                  place(x, y + 1)};
      const int64_t id = 2 * (y * columns + x);
      const std::array sides = {id, id + 3, id + 2 * columns, id + 1};
      for (size_t i = 0; i < 4; ++i) {
        if (!negative(i) || negative(i + 1)) continue;
        size_t leaves = i + 1;
        while (!negative(leaves + 1)) ++leaves;
        // Keeping off the corners keeps rings apart.
        const double fraction =
            std::clamp(values[i] / (values[i] - values[Next(i, 4)]), 0.05, 0.95);
        crossings[sides[i]] = {Snap(Lerp(corners[i], corners[Next(i, 4)], fraction)),
                               sides[leaves % 4]};
      }
    }
  }
  return JoinUp(std::move(crossings));
}

}  // namespace citygen
