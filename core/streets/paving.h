// Paves the area between rails, whose heights are known, and the islands that they run round.
//
// It serves for carriageways (from centre lines to kerbs) and for footpaths (from kerbs inward).
// Wherever two ribs in a row reach an island, they enclose a strip that is level across. What is
// left, of whatever shape, becomes plates. Strips and plates cover the area exactly once.

#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/geometry/polygon.h"
#include "core/geometry/triangulation.h"
#include "core/streets/roadway.h"

namespace citygen {

// A ring with heights.
using Rim = std::vector<Vec3>;

Ring Flattened(std::span<const Vec3> rim);

// From one point of a rail to the next.
struct RailStretch {
  Marking marking = Marking::kLanes;
  double width = 0;
  double from = 0;  // Metres along the roadway, or along the crossing.
  double to = 0;
  std::span<const RaisedStrip> section;  // The roadway's own.
};

struct RailPoint {
  Vec3 at;
  std::optional<Vec2> rib;  // Where an island is expected.
  RailStretch onward;
};

// A closed walk, with the area to its left.
using Rail = std::vector<RailPoint>;

struct PavedArea {
  struct Strip {
    RailStretch stretch;
    uint32_t from;  // Its two points on the rail; the others are on a rim.
    uint32_t to;
    uint32_t end;  // Its triangles end here, and start where those of the last strip end.
  };

  std::span<const Triangle> TrianglesOf(size_t strip) const;
  std::span<const Triangle> TrianglesOfPlate(size_t plate) const;
  // The strip's points on the rim, from rib to rib.
  std::vector<uint32_t> RimOf(size_t strip) const;
  Box bounds() const;

  std::vector<Vec3> points;         // Those of the rails, then those of the rims.
  std::vector<Triangle> triangles;  // Those of the strips, then those of the plates.
  std::vector<Strip> strips;
  std::vector<uint32_t> plate_ends;  // Where the triangles of each plate end.
  std::vector<Rim> rims;             // The islands, with a point added for each rib.
  bool sound = true;                 // False if edges were tangled, and plates fill their outline.
  uint32_t added_points = 0;         // For that outline. They come last.
};

// A rib joins the nearest island within `reach` of its end. `fixed_height` may name the heights of
// islands' points; the rest follow from the ribs.
PavedArea Pave(std::span<const Rail> rails, std::span<const Ring> islands, double reach,
               const std::function<std::optional<double>(Vec2)>& fixed_height = {});

}  // namespace citygen
