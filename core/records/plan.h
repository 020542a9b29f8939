// A city, or one cell of it, as data in the plan: for exports, picking and game logic.

#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/document/ids.h"
#include "core/geometry/polygon.h"

namespace citygen {

struct Plan {
  // A centre line with its heights. In a city's plan, streets touch only at common end points.
  struct Street {
    std::vector<Vec3> points;
    double width = 0;  // Kerb to kerb.
    bool primary = false;
    bool bridge = false;
    RoadId road{};  // For a primary road.
    CellId cell{};  // For a secondary street.
  };
  struct Cell {
    CellId id{};
    std::string preset;
    Polygon polygon;
  };
  struct Block {
    CellId cell{};
    Polygon polygon;
  };
  // Ids of lots and buildings are below 2^53, and stay while the lot does.
  struct Lot {
    uint64_t id = 0;
    CellId cell{};
    bool built = false;
    Ring ring;
    // On a text map: its holes, then any other outlines, each followed by its own holes.
    std::vector<Ring> more_rings;
  };
  struct Building {
    uint64_t id = 0;
    uint64_t lot = 0;
    CellId cell{};
    Ring footprint;
    double base = 0;               // Its lowest point.
    double height = 0;             // From the base to the top.
    std::string model;             // The name of the city's own model, if it is one.
    std::vector<Ring> more_rings;  // Its other feet, if it stands on several.
  };

  std::vector<Street> streets;
  std::vector<Cell> cells;
  std::vector<Block> blocks;
  std::vector<Lot> lots;
  std::vector<Building> buildings;
  std::vector<Polygon> water;
};

}  // namespace citygen
