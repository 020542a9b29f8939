// Which cell record goes with which face after the roads have changed.

#pragma once

#include <set>
#include <span>
#include <vector>

#include "core/network/faces.h"
#include "core/network/network.h"

namespace citygen {

enum class CellMatching {
  // A cell follows its roads. On a split, the half with the anchor keeps the id; on a merge, the
  // larger cell.
  kByRoads,
  // For records that were made for these faces. Any whose anchors do not tell follow their roads.
  kByAnchors,
};

struct CellMatch {
  CellId cell{};    // 0 for a face that needs a new record,
  CellId parent{};  // which inherits from this cell of `before`, if it is not 0.
};

// One for each face. `cells` are the records of `after` to share out.
std::vector<CellMatch> MatchCells(const Network& before, const Network& after,
                                  std::span<const EnclosedFace> faces,
                                  const std::set<CellId>& cells, CellMatching matching);

}  // namespace citygen
