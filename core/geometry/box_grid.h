// A spatial index of boxes of similar size, which may grow between queries.

#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/geometry/vec.h"

namespace citygen {

class BoxGrid {
 public:
  // Boxes beyond `extent` are found too, only more slowly.
  BoxGrid(const Box& extent, double spacing) : origin_(extent.empty() ? Vec2{} : extent.min) {
    constexpr double kMaxSquaresAcross = 1024;
    const Vec2 size = extent.empty() ? Vec2{} : extent.size();
    scale_ = 1 / std::max({spacing, size.x / kMaxSquaresAcross, size.y / kMaxSquaresAcross});
    columns_ = static_cast<int>(size.x * scale_) + 1;
    rows_ = static_cast<int>(size.y * scale_) + 1;
    heads_.assign(columns_ * rows_, -1);
  }

  // Boxes are numbered from 0 in the order of their arrival.
  void Add(const Box& box) {
    const Squares range = SquaresOf(box);
    for (int y = range.y0; y <= range.y1; ++y) {
      for (int x = range.x0; x <= range.x1; ++x) {
        int32_t& head = heads_[y * columns_ + x];
        entries_.push_back(
            {static_cast<uint32_t>(boxes_.size()), head, x == range.x0, y == range.y0});
        head = static_cast<int32_t>(entries_.size()) - 1;
      }
    }
    boxes_.push_back(box);
  }

  // Calls `visit` once with the number of each box that meets `box`. It must not add any.
  template <typename Visit>
  void Near(const Box& box, Visit visit) const {
    const Squares range = SquaresOf(box);
    for (int y = range.y0; y <= range.y1; ++y) {
      for (int x = range.x0; x <= range.x1; ++x) {
        for (int32_t i = heads_[y * columns_ + x]; i >= 0; i = entries_[i].next) {
          const Entry& entry = entries_[i];
          const bool first_shared_square =
              (entry.first_column || x == range.x0) && (entry.first_row || y == range.y0);
          if (first_shared_square && boxes_[entry.box].Meets(box)) visit(entry.box);
        }
      }
    }
  }

 private:
  struct Squares {
    int x0, y0, x1, y1;
  };
  struct Entry {
    uint32_t box;
    int32_t next;
    bool first_column;
    bool first_row;
  };

  Squares SquaresOf(const Box& box) const {
    const auto square = [this](double offset, int count) {
      return static_cast<int>(std::clamp(offset * scale_, 0.0, count - 1.0));
    };
    return {square(box.min.x - origin_.x, columns_), square(box.min.y - origin_.y, rows_),
            square(box.max.x - origin_.x, columns_), square(box.max.y - origin_.y, rows_)};
  }

  Vec2 origin_;
  double scale_;
  int columns_;
  int rows_;
  std::vector<int32_t> heads_;
  std::vector<Entry> entries_;
  std::vector<Box> boxes_;
};

}  // namespace citygen
