// Parts a face's land into the carriageways of its streets and the blocks between them.

#pragma once

#include <cstdint>
#include <vector>

#include "core/geometry/key.h"
#include "core/streets/streets.h"

namespace citygen {
namespace v1 {
class BlockParams;
}

// What an edge of a block or lot faces.
enum class Frontage : uint8_t { kNone, kStreet, kPrimary };

struct BlockOutline {
  // At the height of the road, with round corners.
  std::vector<Rim> kerbs;
  // The same with sharp corners and few points, and what each of its edges faces.
  Polygon corners;
  std::vector<std::vector<Frontage>> frontage;
  // For the land round the city: `corners` starts with the horizon, which has no kerb.
  bool open = false;
  Key key;  // Covers all of the above.
};

struct Kerbs {
  PavedArea carriageway;
  std::vector<BlockOutline> blocks;
};

Kerbs LayKerbs(const CellBoundary& boundary, const Streets& streets, const v1::BlockParams& params);

}  // namespace citygen
