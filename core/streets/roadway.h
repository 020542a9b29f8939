// A centre line with its heights and markings: what primary roads and secondary streets both become
// before they are paved.

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/geometry/polygon.h"
#include "core/network/cross_section.h"

namespace citygen {

enum class Marking : uint8_t { kJunction, kLanes, kCrossing };

// Metres along the road.
inline constexpr double kCrossingLength = 3.5;

// A place where the road is level across.
struct Station {
  Vec3 at;
  double along = 0;  // Metres from the first station.
  bool bend = true;  // False if it only parts a straight piece.
  Marking onward = Marking::kLanes;
};

struct Roadway {
  std::vector<Station> stations;
  double width = 0;
  CrossSection section;

  double length() const { return stations.back().along; }
};

// One end of a roadway.
struct RoadwayEnd {
  double junction = 0;  // Metres that are left unmarked.
  bool crossing = false;
};

// With a station at each point, and heights of 0.
Roadway RoadwayAlong(std::span<const Vec2> points, double width);

// Makes sure of a station within `slack` metres of `along`, and returns its index.
size_t AddStation(Roadway& roadway, double along, double slack);

// Adds stations for junctions and crossings, and marks the stretches. A crossing that would leave
// no room for lanes is left out.
void MarkEnds(Roadway& roadway, RoadwayEnd first, RoadwayEnd last);

}  // namespace citygen
