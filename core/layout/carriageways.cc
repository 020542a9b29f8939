#include "core/layout/carriageways.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "core/layout/point_grid.h"
#include "core/network/centre_line.h"

namespace citygen {
namespace {

constexpr double kParallel =
    0.9;  // The cosine of the widest angle between carriageways of one road.
constexpr int kAttractionRounds = 4;

// A line as evenly spaced beads.
struct Bead {
  Vec2 at;
  Vec2 along;
  double width = 0;
  bool starts_line = false;
};

std::vector<Bead> Thread(const std::vector<Carriageway>& lines, double step) {
  std::vector<Bead> beads;
  for (const Carriageway& line : lines) {
    const Polyline points = Resample(line.points, step);
    for (size_t i = 0; i < points.size(); ++i) {
      const Vec2 along = points[std::min(i + 1, points.size() - 1)] - points[i == 0 ? 0 : i - 1];
      beads.push_back({points[i], Unit(along), line.width, i == 0});
    }
  }
  return beads;
}

// Moves each bead sideways, to the middle of the parallel lines abreast of it.
void Attract(double distance, double step, std::vector<Bead>& beads) {
  PointGrid grid(distance);
  for (size_t i = 0; i < beads.size(); ++i) grid.Add(i, beads[i].at);
  const std::vector<Bead> old = beads;
  for (Bead& bead : beads) {
    double least = 0;
    double most = 0;
    grid.ForEachNear(bead.at, [&](size_t i, double) {
      const Vec2 offset = old[i].at - bead.at;
      if (std::abs(Dot(old[i].along, bead.along)) < kParallel ||
          std::abs(Dot(offset, bead.along)) > 0.6 * step)
        return;
      least = std::min(least, Cross(bead.along, offset));
      most = std::max(most, Cross(bead.along, offset));
    });
    bead.at = bead.at + Left(bead.along) * ((least + most) / 2);
  }
}

// Returns the node of each bead: the mean of those near the first of them.
std::vector<size_t> Gather(const std::vector<Bead>& beads, double reach, Sketch& sketch) {
  PointGrid grid(reach);
  std::vector<size_t> nodes;
  std::vector<int> counts;
  for (const Bead& bead : beads) {
    size_t node = grid.Nearest(bead.at);
    if (node == PointGrid::kNone) {
      node = sketch.AddNode(bead.at);
      grid.Add(node, bead.at);
      counts.push_back(0);
    }
    sketch.nodes[node] = Lerp(sketch.nodes[node], bead.at, 1.0 / ++counts[node]);
    nodes.push_back(node);
  }
  return nodes;
}

class Steps {
 public:
  explicit Steps(Sketch& sketch) : sketch_(sketch), neighbours_(sketch.nodes.size()) {}

  void Add(size_t a, size_t b, double width) {
    sketch_.roads.push_back({a, b, {}, width});
    neighbours_[a].push_back(b);
    neighbours_[b].push_back(a);
  }

  bool Joined(size_t from, size_t to, int hops, size_t previous = PointGrid::kNone) const {
    if (from == to || hops == 0) return from == to;
    return std::ranges::any_of(neighbours_[from], [&](size_t next) {
      return next != previous && Joined(next, to, hops - 1, from);
    });
  }

  // Leads each dead end on to a road just ahead of it: the slip road that did so may be left out.
  void CloseGaps(double reach, int hops) {
    PointGrid grid(reach);
    for (size_t i = 0; i < sketch_.nodes.size(); ++i) grid.Add(i, sketch_.nodes[i]);
    for (const Sketch::Road& road : std::vector(sketch_.roads)) {
      for (const size_t end : {road.a, road.b}) {
        if (neighbours_[end].size() != 1) continue;
        const Vec2 at = sketch_.nodes[end];
        const Vec2 ahead = Unit(at - sketch_.nodes[neighbours_[end][0]]);
        const size_t target = grid.Nearest(at, [&](size_t other) {
          return Dot(Unit(sketch_.nodes[other] - at), ahead) > 0.3 && !Joined(end, other, hops);
        });
        if (target != PointGrid::kNone) Add(end, target, road.width.value_or(0));
      }
    }
  }

 private:
  Sketch& sketch_;
  std::vector<std::vector<size_t>> neighbours_;
};

}  // namespace

Sketch MergeCarriageways(const std::vector<Carriageway>& lines, double distance,
                         double& merged_length) {
  const double step = std::max(distance / 3, 3.0);
  std::vector<Bead> beads = Thread(lines, step);
  for (int round = 0; round < kAttractionRounds; ++round) Attract(distance, step, beads);
  Sketch sketch;
  const std::vector<size_t> nodes = Gather(beads, 0.75 * step, sketch);

  std::map<std::pair<size_t, size_t>, double> widths;
  for (size_t i = 1; i < beads.size(); ++i) {
    if (beads[i].starts_line || nodes[i - 1] == nodes[i]) continue;
    double& width = widths[std::minmax(nodes[i - 1], nodes[i])];
    width = std::max(width, beads[i].width);
  }
  // Shortest first, and none that only cuts the corner of others.
  std::vector<std::tuple<double, size_t, size_t, double>> links;
  links.reserve(widths.size());
  for (const auto& [ends, width] : widths) {
    links.emplace_back(Distance(sketch.nodes[ends.first], sketch.nodes[ends.second]), ends.first,
                       ends.second, width);
  }
  std::ranges::sort(links);
  Steps steps(sketch);
  merged_length = 0;
  for (const Carriageway& line : lines) merged_length += PolylineLength(line.points);
  for (const auto& [length, a, b, width] : links) {
    if (steps.Joined(a, b, 5)) continue;
    steps.Add(a, b, width);
    merged_length -= length;
  }
  steps.CloseGaps(2 * distance, 12);
  return sketch;
}

}  // namespace citygen
