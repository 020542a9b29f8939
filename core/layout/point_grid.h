#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "core/geometry/vec.h"

namespace citygen {

// Numbered points, found by nearness.
class PointGrid {
 public:
  explicit PointGrid(double reach) : reach_(reach) {}

  void Add(size_t id, Vec2 p) { squares_[Square(p, 0, 0)].push_back({id, p}); }

  // Calls visit(id, distance) for those nearer than the reach, always in the same order.
  template <typename Visit>
  void ForEachNear(Vec2 p, Visit visit) const {
    for (int i = 0; i < 9; ++i) {
      const auto square = squares_.find(Square(p, i % 3 - 1, i / 3 - 1));
      if (square == squares_.end()) continue;
      for (const auto& [id, at] : square->second) {
        if (const double distance = Distance(at, p); distance < reach_) visit(id, distance);
      }
    }
  }

  // Of those nearer than the reach that `accept` takes; kNone if there is none.
  template <typename Accept>
  size_t Nearest(Vec2 p, Accept accept) const {
    std::pair<double, size_t> best = {kInfinity, kNone};
    ForEachNear(p, [&](size_t id, double distance) {
      if (distance < best.first && accept(id)) best = {distance, id};
    });
    return best.second;
  }
  size_t Nearest(Vec2 p) const {
    return Nearest(p, [](size_t) { return true; });
  }

  static constexpr size_t kNone = SIZE_MAX;

 private:
  int64_t Square(Vec2 p, int dx, int dy) const {
    return (static_cast<int64_t>(std::floor(p.x / reach_)) + dx) * (int64_t{1} << 32) +
           static_cast<int64_t>(std::floor(p.y / reach_)) + dy;
  }

  double reach_;
  std::unordered_map<int64_t, std::vector<std::pair<size_t, Vec2>>> squares_;
};

}  // namespace citygen
