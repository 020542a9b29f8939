#include "core/layout/passes.h"

#include <array>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/connected_components.hpp>
#include <map>
#include <queue>

#include "core/base/status_macros.h"
#include "core/city/city_model.h"
#include "core/geometry/offset.h"
#include "core/geometry/predicates.h"
#include "core/network/centre_line.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

constexpr double kSteepestPass = 0.12;
constexpr int kAcross = 160;  // Points along a side of the lattice that is searched.
constexpr int kHeadings = 24;
// Anticlockwise from east, in lattice steps. The long ones climb a steep slope slantwise.
constexpr std::array<int, kHeadings> kEast = {1,  4,  2,  1,  1,  1,  0, -1, -1, -1, -2, -4,
                                              -1, -4, -2, -1, -1, -1, 0, 1,  1,  1,  2,  4};

// The part of each node. Those with a shorter length of road than `least` lose their roads.
std::vector<int> FindParts(double least, Sketch& sketch) {
  boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS> graph(sketch.nodes.size());
  for (const Sketch::Road& road : sketch.roads) boost::add_edge(road.a, road.b, graph);
  std::vector<int> parts(sketch.nodes.size());
  std::vector<double> lengths(boost::connected_components(graph, parts.data()));
  for (const Sketch::Road& road : sketch.roads) lengths[parts[road.a]] += RoadLength(sketch, road);
  least = std::min(least, std::ranges::max(lengths));
  std::erase_if(sketch.roads,
                [&](const Sketch::Road& road) { return lengths[parts[road.a]] < least; });
  return parts;
}

// Dijkstra's search over places and headings, so that a road turns gradually and can zigzag.
class PassFinder {
 public:
  PassFinder(const Site& site, const CityModel& model)
      : pitch_(1.15 * site.size / kAcross),
        corner_(site.centre - Vec2{pitch_, pitch_} * (kAcross / 2.0)) {
    for (int point = 0; point < kAcross * kAcross; ++point) {
      const Vec2 p = Place(point);
      const bool wet = IsWet(site.terrain, p);
      heights_.push_back(SurfaceHeight(site.terrain, p));
      const auto is_near = [&](const auto& road) {
        return NearestPlace(road->points, p).distance < pitch_;
      };
      const bool taken = model.CellAt(p) != nullptr ||
                         std::ranges::any_of(model.RoadsNear(Box{p, p}.Grown(pitch_)), is_near);
      tolls_.push_back(taken ? 30 : wet ? 8 : 1);
    }
  }

  int PointAt(Vec2 p) const {
    const auto step = [&](double offset) {
      return static_cast<int>(std::clamp(RoundToWhole(offset / pitch_), 0.0, kAcross - 1.0));
    };
    return step(p.y - corner_.y) * kAcross + step(p.x - corner_.x);
  }

  // The cheapest way from one of `starts` to one of `ends`, which give the node at a point.
  std::optional<Sketch::Road> Find(const std::map<int, size_t>& starts,
                                   const std::map<int, size_t>& ends) {
    std::vector<double> costs(heights_.size() * kHeadings, kInfinity);
    std::vector<int> previous(costs.size(), -1);
    std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>>
        queue;
    for (const auto& [point, node] : starts) {
      for (int state = point * kHeadings; state < (point + 1) * kHeadings; ++state)
        queue.emplace(costs[state] = 0, state);
    }
    while (!queue.empty()) {
      const auto [cost, state] = queue.top();
      queue.pop();
      if (cost > costs[state]) continue;
      if (const auto end = ends.find(state / kHeadings); end != ends.end()) {
        Sketch::Road road = {.a = end->second};
        for (int step = state; step >= 0; step = previous[step]) {
          road.course.push_back(Place(step / kHeadings));
          tolls_[step / kHeadings] = 30;
          if (previous[step] < 0) road.b = starts.at(step / kHeadings);
        }
        return road;
      }
      for (int turn = -4; turn <= 4; ++turn) {
        const auto [next, toll] = Step(state, turn);
        if (next < 0 || cost + toll >= costs[next]) continue;
        previous[next] = state;
        queue.emplace(costs[next] = cost + toll, next);
      }
    }
    return std::nullopt;
  }

 private:
  Vec2 Place(int point) const {
    const int row = point / kAcross;
    return corner_ + Vec2{1.0 * (point % kAcross), 1.0 * row} * pitch_;
  }

  // The next state, or -1 if there is none, and what it costs.
  std::pair<int, double> Step(int state, int turn) const {
    const int point = state / kHeadings;
    const int heading = (state + kHeadings + turn) % kHeadings;
    const int column = point % kAcross + kEast[heading];
    const int row = point / kAcross + kEast[(heading + kHeadings * 3 / 4) % kHeadings];
    if (std::min(column, row) < 0 || std::max(column, row) >= kAcross) return {-1, 0};
    const int next = row * kAcross + column;
    const double length = Distance(Place(point), Place(next));
    // The two lattice points nearest to half way.
    const int half = (row - point / kAcross) / 2 * kAcross + (column - point % kAcross) / 2;
    const double bump =
        (heights_[point + half] + heights_[next - half] - heights_[point] - heights_[next]) / 2;
    if (std::abs(heights_[next] - heights_[point]) + std::abs(bump) > kSteepestPass * length)
      return {-1, 0};
    return {next * kHeadings + heading,
            std::max(tolls_[next], tolls_[point + half]) * length + 0.25 * pitch_ * turn * turn};
  }

  double pitch_;
  Vec2 corner_;
  std::vector<double> heights_;
  std::vector<double> tolls_;  // What a metre costs: most where there are roads and cells already.
};

}  // namespace

absl::Status JoinByPasses(const Site& site, Sketch& sketch) {
  if (sketch.roads.empty()) return absl::OkStatus();
  const std::vector<int> parts = FindParts(1.5 * site.spacing, sketch);
  std::map<int, std::vector<size_t>> apart;
  for (const Sketch::Road& road : sketch.roads)
    apart[parts[road.a]].insert(apart[parts[road.a]].end(), {road.a, road.b});
  if (apart.size() == 1) return absl::OkStatus();

  Sketch flat = sketch;
  ASSIGN_OR_RETURN(const CityModel model, Planarise(flat));
  PassFinder finder(site, model);
  std::map<int, size_t> joined;
  int part = std::ranges::max_element(apart, {}, [](const auto& entry) {
               return entry.second.size();
             })->first;
  while (apart.size() > 1) {
    for (const size_t node : apart[part]) joined[finder.PointAt(sketch.nodes[node])] = node;
    apart.erase(part);
    std::map<int, size_t> ends;
    for (const auto& [other, nodes] : apart) {
      for (const size_t node : nodes) ends[finder.PointAt(sketch.nodes[node])] = node;
    }
    std::optional<Sketch::Road> pass = finder.Find(joined, ends);
    if (!pass) break;
    pass->course.resize(std::max<size_t>(2, pass->course.size()));
    pass->course.front() = sketch.nodes[pass->a];
    pass->course.back() = sketch.nodes[pass->b];
    pass->course = SimplifiedLine(Spline(pass->course, 8), 0.3);
    pass->width = 8;
    part = parts[pass->a];
    sketch.roads.push_back(*std::move(pass));
  }
  return absl::OkStatus();
}

}  // namespace citygen
