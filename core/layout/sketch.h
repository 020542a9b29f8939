// A primary network in the rough. Its roads may cross: loading it makes the junctions.

#pragma once

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "core/geometry/polygon.h"

namespace citygen {
namespace v1 {
class City;
}

class CityModel;

struct Sketch {
  struct Road {
    size_t a = 0;
    size_t b = 0;
    // From `a` to `b`, both included. Empty for a road that finds its own way.
    Polyline course;
    std::optional<double> width;
  };

  size_t AddNode(Vec2 p) {
    nodes.push_back(p);
    return nodes.size() - 1;
  }

  std::vector<Vec2> nodes;
  std::vector<Road> roads;
};

// The indexes of the roads at each node.
std::vector<std::vector<size_t>> RoadsAtNodes(const Sketch& sketch);

// Takes away dead ends shorter than `length`, and then those that this makes. Returns how many.
size_t PruneDeadEnds(double length, Sketch& sketch);

// Of its course, or of the straight line.
double RoadLength(const Sketch& sketch, const Sketch::Road& road);

// Makes one road, of the width that most of it has, of each run between junctions. Every road gets
// a course. A loop stays in two halves, and so does a run that is too long for one road.
void JoinThroughRoads(Sketch& sketch);

// Makes a junction at every crossing. Returns the result as a flat city, whose roads are those of
// the sketch, in order. Roads without a course are taken as straight.
absl::StatusOr<CityModel> Planarise(Sketch& sketch);

// Adds the roads, and the nodes that they use, to a city that has none.
void WriteSketch(const Sketch& sketch, v1::City& city);

}  // namespace citygen
