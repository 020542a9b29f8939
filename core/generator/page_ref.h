// A page is the unit in which a city is generated, cached and watched.

#pragma once

#include <compare>
#include <cstdint>

#include "citygen/v1/chunk.pb.h"
#include "core/chunks/lod.h"
#include "core/geometry/key.h"

namespace citygen {

// A cell, a road, or one tile of the land outside.
struct PageId {
  v1::OwnerKind owner_kind = v1::OWNER_KIND_UNSPECIFIED;
  uint64_t owner_id = 0;
  int32_t tile_x = 0;
  int32_t tile_y = 0;

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the comparison with 0 for a pointer.
  friend auto operator<=>(const PageId&, const PageId&) = default;
};

struct PageRef {
  PageId id;
  Lod lod = Lod::kFull;
  bool debug_layers = false;
  // Pages of one id and key have the same chunks, in any revision. It covers the level.
  Key key;
  double distance = 0;  // Metres from the eye.
};

}  // namespace citygen
