#include "core/layout/sketch.h"

#include <map>

#include "core/base/status_macros.h"
#include "core/city/city_model.h"
#include "core/document/asset_refs.h"
#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"
#include "core/network/centre_line.h"

namespace citygen {
namespace {

// To the centimetre, which reads better in a file.
template <typename Message>
void Write(Vec2 p, Message& message) {
  message.set_x(RoundToWhole(p.x * 100) / 100 + 0.0);
  message.set_y(RoundToWhole(p.y * 100) / 100 + 0.0);
}

// The run that leaves node `from` by road `first`, up to the next junction. Marks its roads as
// used.
Sketch::Road FollowRun(const Sketch& sketch, const std::vector<std::vector<size_t>>& roads_at,
                       size_t from, size_t first, std::vector<bool>& used) {
  Sketch::Road run = {from, from, {sketch.nodes[from]}};
  std::map<std::optional<double>, double> lengths;
  for (size_t i = first; !used[i];) {
    used[i] = true;
    const Sketch::Road& road = sketch.roads[i];
    Polyline line =
        road.course.empty() ? Polyline{sketch.nodes[road.a], sketch.nodes[road.b]} : road.course;
    if (road.a != run.b) std::ranges::reverse(line);
    run.course.insert(run.course.end(), line.begin() + 1, line.end());
    lengths[road.width] += PolylineLength(line);
    run.b = road.a == run.b ? road.b : road.a;
    if (const auto& next = roads_at[run.b]; next.size() == 2) i = next[next[0] == i ? 1 : 0];
  }
  run.width =
      std::ranges::max_element(lengths, {}, [](const auto& entry) { return entry.second; })->first;
  return run;
}

// Adds the run, in halves if it is too long for one road.
void AddRun(Sketch::Road run, Sketch& sketch, std::vector<Sketch::Road>& runs) {
  // Tidying may yet lengthen it a little.
  constexpr double kLongestRun = 0.9 * kMaxRoadLength;
  const double length = PolylineLength(run.course);
  if (length <= kLongestRun) return runs.push_back(std::move(run));
  const Vec2 middle = Resample(run.course, length / 2)[1];
  auto [first, second] = Cut(run.course, NearestPlace(run.course, middle));
  const size_t node = sketch.AddNode(middle);
  AddRun({run.a, node, std::move(first), run.width}, sketch, runs);
  AddRun({node, run.b, std::move(second), run.width}, sketch, runs);
}

}  // namespace

void JoinThroughRoads(Sketch& sketch) {
  const auto roads_at = RoadsAtNodes(sketch);
  std::vector<bool> used(sketch.roads.size());
  std::vector<Sketch::Road> runs;
  // The second pass finds the rings that have no junction.
  for (const bool rings : {false, true}) {
    for (size_t node = 0; node < roads_at.size(); ++node) {
      for (const size_t first : roads_at[node]) {
        if (used[first] || (roads_at[node].size() == 2 && !rings)) continue;
        Sketch::Road run = FollowRun(sketch, roads_at, node, first, used);
        if (run.a == run.b) {
          const auto far = std::ranges::max_element(
              run.course, {}, [&](Vec2 p) { return Distance(p, run.course[0]); });
          if (far == run.course.begin()) continue;
          AddRun({run.a, sketch.AddNode(*far), Polyline(run.course.begin(), far + 1), run.width},
                 sketch, runs);
          run.a = runs.back().b;
          run.course.erase(run.course.begin(), far);
        }
        AddRun(std::move(run), sketch, runs);
      }
    }
  }
  sketch.roads = std::move(runs);
}

absl::StatusOr<CityModel> Planarise(Sketch& sketch) {
  v1::City city;
  WriteSketch(sketch, city);
  ASSIGN_OR_RETURN(CityModel model, CityModel::Load(city, NoAssets(), CityLimits::None()));
  sketch = {};
  std::map<NodeId, size_t> nodes;
  const auto node = [&](NodeId id, Vec2 at) {
    const auto [entry, added] = nodes.try_emplace(id, sketch.nodes.size());
    if (added) sketch.AddNode(at);
    return entry->second;
  };
  for (const auto& road : model.roads()) {
    sketch.roads.push_back({node(road->node_a, road->points.front()),
                            node(road->node_b, road->points.back()), road->points, road->width});
  }
  return model;
}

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
