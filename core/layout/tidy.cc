#include "core/layout/tidy.h"

#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <set>

#include "core/base/status_macros.h"
#include "core/city/city_model.h"
#include "core/geometry/offset.h"
#include "core/network/centre_line.h"

namespace citygen {
namespace {

constexpr int kMaxRounds = 8;
constexpr double kCourseTolerance = 0.4;  // Metres.

// Nodes that are to become one, at their middle.
class Clusters {
 public:
  explicit Clusters(const Sketch& sketch) : sets_(sketch.nodes.size()) {
    for (const Vec2 p : sketch.nodes) boxes_.push_back({p, p});
  }

  // Unless the cluster would be more than `span` across.
  bool Join(size_t a, size_t b, double span) {
    Box box = boxes_[sets_.find_set(a)];
    box.Add(boxes_[sets_.find_set(b)]);
    if (sets_.find_set(a) == sets_.find_set(b) || Length(box.size()) > span) return false;
    sets_.union_set(a, b);
    boxes_[sets_.find_set(a)] = box;
    return true;
  }

  // Roads inside a cluster go, unless they are a loop longer than `span`.
  void Collapse(double span, Sketch& sketch) {
    std::vector<Sketch::Road> kept;
    for (Sketch::Road road : sketch.roads) {
      road.a = sets_.find_set(road.a);
      road.b = sets_.find_set(road.b);
      if (road.a == road.b && PolylineLength(road.course) < span) continue;
      Lead(boxes_[road.a].centre(), road.course);
      std::ranges::reverse(road.course);
      Lead(boxes_[road.b].centre(), road.course);
      std::ranges::reverse(road.course);
      kept.push_back(std::move(road));
    }
    for (size_t i = 0; i < sketch.nodes.size(); ++i) sketch.nodes[i] = boxes_[i].centre();
    sketch.roads = std::move(kept);
  }

 private:
  // Starts the course at `start`, and rejoins it soon.
  static void Lead(Vec2 start, Polyline& course) {
    const double reach = 3 * Distance(start, course.front());
    if (reach == 0) return;
    course = Resample(course, 10);
    const auto rejoin = std::find_if(course.begin() + 1, course.end() - 1,
                                     [&](Vec2 p) { return Distance(p, course.front()) > reach; });
    course.erase(course.begin() + 1, rejoin);
    course.front() = start;
  }

  boost::disjoint_sets_with_storage<> sets_;
  std::vector<Box> boxes_;
};

size_t MergeCloseJunctions(double distance, Sketch& sketch) {
  std::vector<std::pair<double, size_t>> short_roads;
  for (size_t i = 0; i < sketch.roads.size(); ++i) {
    const double length = PolylineLength(sketch.roads[i].course);
    if (length < distance) short_roads.emplace_back(length, i);
  }
  std::ranges::sort(short_roads);
  Clusters clusters(sketch);
  size_t merged = 0;
  for (const auto& [length, i] : short_roads)
    merged += clusters.Join(sketch.roads[i].a, sketch.roads[i].b, 2 * distance);
  clusters.Collapse(4 * distance, sketch);
  return merged;
}

// A small round cell becomes a junction. A narrow one loses a road. `sketch` is that of `model`.
size_t RemoveIslands(const CityModel& model, double distance, Sketch& sketch) {
  std::map<RoadId, size_t> indexes;
  for (const auto& road : model.roads()) indexes.emplace(road->id, indexes.size());
  Clusters clusters(sketch);
  std::set<size_t> doomed;
  size_t islands = 0;
  for (const auto& cell : model.cells()) {
    std::vector<size_t> roads;
    for (const RoadSide& side : cell->face.walks[0]) roads.push_back(indexes[side.road->id]);
    const bool small = Length(cell->face.bounds.size()) < 3.2 * distance;
    if (!small && 2 * Area(cell->polygon[0]) / PolylineLength(cell->polygon[0]) > 0.7 * distance)
      continue;
    // What is left of it is judged in the next round.
    if (std::ranges::any_of(roads, [&](size_t i) { return doomed.contains(i); })) continue;
    ++islands;
    if (small) {
      for (const size_t i : roads) {
        clusters.Join(sketch.roads[i].a, sketch.roads[i].b, 4 * distance);
        doomed.insert(i);
      }
    } else {
      doomed.insert(*std::ranges::max_element(roads, {}, [&](size_t i) {
        const Sketch::Road& road = sketch.roads[i];
        return std::ranges::count(roads, i) > 1
                   ? 0
                   : PolylineLength(road.course) / road.width.value_or(1);
      }));
    }
  }
  std::vector<Sketch::Road> kept;
  for (size_t i = 0; i < sketch.roads.size(); ++i) {
    if (!doomed.contains(i)) kept.push_back(std::move(sketch.roads[i]));
  }
  sketch.roads = std::move(kept);
  clusters.Collapse(4 * distance, sketch);
  return islands;
}

}  // namespace

absl::StatusOr<Sketch> Tidy(Sketch sketch, double distance, TidyCounts& counts) {
  JoinThroughRoads(sketch);
  for (Sketch::Road& road : sketch.roads) road.course = Smooth(road.course);
  for (int round = 0, changes = 1; changes > 0 && round < kMaxRounds; ++round) {
    const size_t stubs = PruneDeadEnds(round == 0 ? distance : 4 * distance, sketch);
    JoinThroughRoads(sketch);
    const size_t junctions = MergeCloseJunctions(distance, sketch);
    JoinThroughRoads(sketch);
    ASSIGN_OR_RETURN(const CityModel model, Planarise(sketch));
    const size_t islands = RemoveIslands(model, distance, sketch);
    JoinThroughRoads(sketch);
    counts = {counts.junctions + junctions, counts.islands + islands, counts.stubs + stubs};
    changes = junctions + islands + stubs + (round == 0 ? 1 : 0);
  }
  for (Sketch::Road& road : sketch.roads)
    road.course = SimplifiedLine(road.course, kCourseTolerance);
  return sketch;
}

}  // namespace citygen
