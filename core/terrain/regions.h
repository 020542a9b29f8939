// The shapes in a grid of marks: which samples belong together, and what is nearest to each.

#pragma once

#include <cstdint>
#include <vector>

#include "core/terrain/grid.h"

namespace citygen {

inline constexpr int32_t kNoRegion = -1;

struct Marks {
  Vec2 Position(size_t index) const {
    const size_t row = index / width;
    return {static_cast<double>(index % width), static_cast<double>(row)};
  }
  Marks Inverted() const {
    Marks other = *this;
    other.set.flip();
    return other;
  }

  int width = 0;
  std::vector<bool> set;  // As a Grid's values.
};

struct Regions {
  std::vector<int32_t> labels;  // For each sample; kNoRegion where it is not marked.
  std::vector<size_t> sizes;    // For each region.
};

// Marked samples that share a side are of one region. Regions are numbered as rows first meet them.
Regions FindRegions(const Marks& marks);

// For each sample, the index of the nearest marked one, to within a fraction of a sample. There
// must be one.
std::vector<int32_t> FindNearest(const Marks& marks);

}  // namespace citygen
