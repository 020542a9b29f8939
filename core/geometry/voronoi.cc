#include "core/geometry/voronoi.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "core/geometry/clip.h"
#include "core/geometry/key.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

Vec2 Circumcentre(std::array<Vec2, 3> corners) {
  std::ranges::sort(corners);
  const Vec2 b = corners[1] - corners[0];
  const Vec2 c = corners[2] - corners[0];
  return corners[0] + Left(b * LengthSquared(c) - c * LengthSquared(b)) / (2 * Cross(b, c));
}

using Segment = std::pair<Vec2, Vec2>;

// One for each edge of the Delaunay triangulation.
std::vector<Segment> Bisectors(std::span<const Vec2> sites, const Box& window) {
  Box frame = Bounds(sites);
  frame.Add(window);
  std::vector<Vec3> points;
  for (const Vec2 p : RingOf(frame.Grown(Length(frame.size())))) points.push_back(At(Snap(p), 0));
  for (const Vec2 p : sites) points.push_back(At(Snap(p), 0));
  // To and fro in rows, so that the search for each point starts beside it.
  const double row_height = 4 * std::sqrt(frame.size().x * frame.size().y / points.size()) + 1;
  std::ranges::sort(points.begin() + 4, points.end(), {}, [&](const Vec3& p) {
    const auto row = static_cast<int64_t>(std::floor(p.y / row_height));
    return std::pair(row, row % 2 == 0 ? p.x : -p.x);
  });
  std::vector<DirectedEdge> outline;
  AddRingEdges(0, 4, outline);

  std::vector<Segment> bisectors;
  for (const auto [from, to, left, right] : Triangulation(points, outline).Hinges()) {
    const Vec2 a = Circumcentre({points[from].xy(), points[to].xy(), points[left].xy()});
    const Vec2 b = Circumcentre({points[from].xy(), points[to].xy(), points[right].xy()});
    if (window.Contains(a) && window.Contains(b))
      bisectors.emplace_back(std::minmax(Snap(a), Snap(b)));
  }
  return bisectors;
}

}  // namespace

VoronoiDiagram Voronoi(std::span<const Vec2> sites, const Box& window, double shortest) {
  std::vector<Segment> bisectors = Bisectors(sites, window);
  std::ranges::sort(bisectors, {}, [](const Segment& s) {
    return std::pair(LengthSquared(s.second - s.first), s);
  });
  // Shortest first, and each corner joins only while its group stays small.
  const auto hash = [](Vec2 p) { return Key().With(p).value(); };
  std::unordered_map<Vec2, Vec2, decltype(hash)> merged_into(bisectors.size());
  std::vector<Vec2*> passed;
  const auto place = [&](Vec2 p) {
    passed.clear();
    for (auto it = merged_into.find(p); it != merged_into.end(); it = merged_into.find(p)) {
      p = *passed.emplace_back(&it->second);
    }
    // Where sites are dense, a chain would grow with the whole diagram.
    for (Vec2* link : passed) *link = p;
    return p;
  };
  for (const auto& [from, to] : bisectors) {
    const Vec2 a = place(from);
    const Vec2 b = place(to);
    const Vec2 middle = place(Snap((a + b) * 0.5));
    if (Distance(a, b) >= shortest) continue;
    if (a != middle) merged_into[a] = middle;
    if (b != middle) merged_into[b] = middle;
  }

  VoronoiDiagram diagram;
  for (Segment& s : bisectors) {
    s = Segment(std::minmax(place(s.first), place(s.second)));
    diagram.corners.insert(diagram.corners.end(), {s.first, s.second});
  }
  const auto sort_unique = [](auto& values) {
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
  };
  sort_unique(diagram.corners);
  sort_unique(bisectors);
  const auto index = [&](Vec2 p) {
    return static_cast<uint32_t>(std::ranges::lower_bound(diagram.corners, p) -
                                 diagram.corners.begin());
  };
  for (const auto& [a, b] : bisectors) {
    if (a != b) diagram.edges.push_back({index(a), index(b)});
  }
  return diagram;
}

}  // namespace citygen
