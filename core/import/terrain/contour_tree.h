// Works out the heights of unlabelled contour lines. Lines never cross, so the spaces between them
// form a tree, and crossing a line leads one interval up or down.

#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

namespace citygen {

class ContourTree {
 public:
  // Two spaces, the lesser first.
  using Line = std::pair<int32_t, int32_t>;

  // `lengths` has the line between each pair of spaces that meet. Where lines have run together,
  // spaces meet that should not; the longest lines that make a tree are kept.
  ContourTree(int32_t spaces, const std::map<Line, int64_t>& lengths, int32_t root);

  bool Has(Line line) const { return Child(line) >= 0; }
  int depth() const { return depth_; }

  // For each space, the level of the lines below it; those above are one higher. Lines in `known`
  // get the levels given, with as few turns between rising and falling as they allow. The land
  // otherwise rises away from the root, and with none known the root is at 0. Empty if no land
  // fits.
  std::optional<std::vector<int>> Levels(const std::map<Line, int>& known) const;

 private:
  // The space that is further from the root; -1 if the line is not in the tree.
  int32_t Child(Line line) const;

  std::vector<int32_t> parents_;
  std::vector<int32_t> order_;  // Parents before their children.
  int depth_ = 0;
};

}  // namespace citygen
