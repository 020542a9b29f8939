// Whether triangles cover an area exactly once.

#pragma once

#include <map>
#include <utility>
#include <vector>

#include "core/geometry/polygon.h"

namespace citygen {

class Coverage {
 public:
  void Add(Vec2 a, Vec2 b, Vec2 c);

  // Those wider than `hairline` metres. Neither can make up for the other.
  std::vector<Polygon> Gaps(const Polygon& area, double hairline) const;
  // With what lies outside the area.
  std::vector<Polygon> Overlaps(const Polygon& area, double hairline) const;

 private:
  std::vector<Ring> Loops() const;

  std::map<std::pair<Vec2, Vec2>, int> edges_;  // Less those that run the other way.
};

}  // namespace citygen
