// What the primary roads leave of a face of the network, and the halves of them that it owns.

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/network/plotted.h"
#include "core/streets/paving.h"
#include "core/streets/road_profile.h"
#include "core/streets/roadway.h"
#include "core/streets/walk.h"
#include "core/terrain/terrain.h"

namespace citygen {

// All that a face's land depends on, besides the terrain.
struct Surroundings {
  struct Road {
    std::shared_ptr<const PlottedRoad> plotted;
    int degree_a = 0;
    int degree_b = 0;
    bool bounds_face = false;  // Else it lies beyond a narrower road, and may overlap that.
  };

  const Face* face = nullptr;
  std::optional<Box> horizon;  // Any box well beyond the roads, for a face outside every cell.
  std::vector<Road> roads;     // In order of id.
  Key key;
};

inline constexpr double kShoreMargin = 5;  // Metres from the water to any lot.

struct CellBoundary {
  struct Road {
    RoadId id{};
    Roadway roadway;
    bool bounds_face = false;
  };

  // One of the face's walks, along the graded roads.
  std::vector<RoadwaySide> Walk(std::span<const RoadSide> sides) const;

  std::optional<Box> horizon;
  std::vector<Road> roads;
  PavedArea carriageway;       // Its rims are the kerbs round the land.
  std::vector<Polygon> water;  // Of a cell, out to the centre lines.
  bool near_water = false;     // If not, none of its blocks need look for any.
};

CellBoundary MakeBoundary(const Surroundings& surroundings, const Terrain& terrain);

}  // namespace citygen
