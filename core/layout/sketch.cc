#include "core/layout/sketch.h"

#include "citygen/v1/city.pb.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

// To the centimetre, which reads better in a file.
template <typename Message>
void Write(Vec2 p, Message& message) {
  message.set_x(RoundToWhole(p.x * 100) / 100 + 0.0);
  message.set_y(RoundToWhole(p.y * 100) / 100 + 0.0);
}

}  // namespace

std::vector<std::vector<size_t>> RoadsAtNodes(const Sketch& sketch) {
  std::vector<std::vector<size_t>> roads(sketch.nodes.size());
  for (size_t i = 0; i < sketch.roads.size(); ++i) {
    roads[sketch.roads[i].a].push_back(i);
    roads[sketch.roads[i].b].push_back(i);
  }
  return roads;
}

double RoadLength(const Sketch& sketch, const Sketch::Road& road) {
  return road.course.empty() ? Distance(sketch.nodes[road.a], sketch.nodes[road.b])
                             : PolylineLength(road.course);
}

size_t PruneDeadEnds(double length, Sketch& sketch) {
  const size_t count = sketch.roads.size();
  for (size_t pruned = 1; pruned > 0;) {
    const auto roads_at = RoadsAtNodes(sketch);
    pruned = std::erase_if(sketch.roads, [&](const Sketch::Road& road) {
      return (roads_at[road.a].size() == 1 || roads_at[road.b].size() == 1) &&
             RoadLength(sketch, road) < length;
    });
  }
  return count - sketch.roads.size();
}

void WriteSketch(const Sketch& sketch, v1::City& city) {
  const auto roads_at = RoadsAtNodes(sketch);
  std::vector<uint64_t> ids(sketch.nodes.size());
  for (size_t i = 0; i < sketch.nodes.size(); ++i) {
    if (roads_at[i].empty()) continue;
    v1::Node& node = *city.add_nodes();
    node.set_id(ids[i] = city.nodes_size());
    Write(sketch.nodes[i], node);
  }
  for (const Sketch::Road& road : sketch.roads) {
    v1::Road& record = *city.add_roads();
    record.set_id(city.roads_size());
    record.set_node_a(ids[road.a]);
    record.set_node_b(ids[road.b]);
    if (road.width) record.mutable_params()->set_width(*road.width);
    if (road.course.empty()) continue;
    v1::Course& course = *record.mutable_course();
    for (size_t i = 1; i + 1 < road.course.size(); ++i) Write(road.course[i], *course.add_points());
  }
}

}  // namespace citygen
