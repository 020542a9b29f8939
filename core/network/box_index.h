#pragma once

#include <cstdint>
#include <vector>

#include "core/geometry/vec.h"
#include "core/network/table.h"

namespace citygen {

// Finds boxes of any size that meet a box. Unlike an R-tree, it is as cheap to copy as a Table.
class BoxIndex {
 public:
  void Insert(uint64_t id, const Box& box);
  // `box` is what it was inserted with.
  void Erase(uint64_t id, const Box& box);

  // In order of id.
  template <typename Id = uint64_t>
  std::vector<Id> Meeting(const Box& box) const {
    std::vector<Id> ids;
    for (const uint64_t id : Search(box)) ids.push_back(static_cast<Id>(id));
    return ids;
  }

 private:
  struct Item {
    uint64_t id;
    Box box;
  };

  std::vector<uint64_t> Search(const Box& box) const;

  // Grids of doubling pitch. A box is kept once: in the finest grid whose squares are as large as
  // it, in the square of its least corner.
  Table<uint64_t, std::vector<Item>> squares_;
  int levels_ = 0;
};

}  // namespace citygen
