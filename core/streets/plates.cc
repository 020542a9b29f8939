// Nearly every plate is one small ring, which is quick to triangulate by itself. Rings that cross
// or nest are left to one general triangulation, with all that they might overlap.

#include "core/streets/plates.h"

#include <algorithm>
#include <bit>

#include "core/geometry/key.h"
#include "core/geometry/ring_area.h"

namespace citygen {
namespace {

constexpr uint32_t kNoPoint = UINT32_MAX;

// Edges between places, less those that run both ways and so bound nothing.
class Boundary {
 public:
  Boundary(std::span<const Vec3> points, std::span<const DirectedEdge> edges)
      : points_(points),
        table_(std::bit_ceil(4 * std::min(points.size(), edges.size()) + 1), kNoPoint),
        stands_for_(points.size(), kNoPoint),
        first_(points.size(), kNoPoint) {
    links_.reserve(edges.size());
    for (const DirectedEdge& edge : edges) {
      const uint32_t from = StandIn(edge.from);
      Add(from, StandIn(edge.to));
    }
  }

  // The one point that stands for all in its place.
  uint32_t StandIn(uint32_t point) {
    if (stands_for_[point] != kNoPoint) return stands_for_[point];
    const Vec2 p = points_[point].xy();
    size_t slot = Key().With(p).value() & (table_.size() - 1);
    while (table_[slot] != kNoPoint && points_[table_[slot]].xy() != p)
      slot = Next(slot, table_.size());
    if (table_[slot] == kNoPoint) table_[slot] = point;
    return stands_for_[point] = table_[slot];
  }

  bool Passes(uint32_t stand_in) const { return first_[stand_in] != kNoPoint; }

  // Uses up the edges. Calls `visit` with the points of each loop, none of which it has twice.
  template <typename Visit>
  void TraceLoops(Visit visit) {
    std::vector<uint32_t> path;
    std::vector<uint32_t> step_at(points_.size(), kNoPoint);
    for (uint32_t start = 0; start < points_.size(); ++start) {
      for (uint32_t at = start; Passes(at);) {
        step_at[at] = path.size();
        path.push_back(at);
        const Link link = links_[first_[at]];
        first_[at] = link.next;
        at = link.to;
        const size_t closed = step_at[at];
        if (closed == kNoPoint) continue;
        for (const uint32_t point : std::span(path).subspan(closed)) step_at[point] = kNoPoint;
        visit(std::span(path).subspan(closed));
        path.resize(closed);
      }
    }
  }

 private:
  struct Link {
    uint32_t to;
    uint32_t next;  // Of those that leave the same point.
  };

  void Add(uint32_t from, uint32_t to) {
    if (from == to) return;
    for (uint32_t* link = &first_[to]; *link != kNoPoint; link = &links_[*link].next) {
      if (links_[*link].to != from) continue;
      *link = links_[*link].next;
      return;
    }
    links_.push_back({to, first_[from]});
    first_[from] = links_.size() - 1;
  }

  std::span<const Vec3> points_;
  std::vector<uint32_t> table_;  // Of stand-ins, hashed by place.
  std::vector<uint32_t> stands_for_;
  std::vector<uint32_t> first_;  // The first link from each point.
  std::vector<Link> links_;
};

struct Loop {
  std::vector<uint32_t> points;  // The ring, from its least point; then inner points near it.
  size_t ring = 0;
  Box bounds;
  std::vector<Triangle> triangles;  // Of indices into `points`. Empty if it is awkward.
};

std::vector<Vec3> PlacesOf(std::span<const uint32_t> points, const PavedArea& paving) {
  std::vector<Vec3> places(points.size());
  std::ranges::transform(points, places.begin(), [&](uint32_t i) { return paving.points[i]; });
  return places;
}

// In order of place, so that a change elsewhere leaves a loop's triangles as they were.
std::vector<Loop> FindLoops(std::span<const DirectedEdge> edges, std::span<const uint32_t> lenders,
                            const PavedArea& paving) {
  const auto place = [&](uint32_t point) { return paving.points[point].xy(); };
  Boundary boundary(paving.points, edges);
  std::vector<uint32_t> inner;
  for (const uint32_t lender : lenders) {
    if (const uint32_t point = boundary.StandIn(lender); !boundary.Passes(point))
      inner.push_back(point);
  }
  std::ranges::sort(inner, {}, place);
  inner.erase(std::unique(inner.begin(), inner.end()), inner.end());

  std::vector<Loop> loops;
  boundary.TraceLoops([&](std::span<const uint32_t> ring) {
    Loop& loop = loops.emplace_back(Loop{.ring = ring.size()});
    loop.points.reserve(ring.size() + 2);
    std::ranges::rotate_copy(ring, std::ranges::min_element(ring, {}, place),
                             std::back_inserter(loop.points));
    for (const uint32_t point : ring) loop.bounds.Add(place(point));
    auto near = std::ranges::lower_bound(inner, loop.bounds.min, {}, place);
    for (; near != inner.end() && place(*near).x <= loop.bounds.max.x; ++near) {
      if (loop.bounds.Contains(place(*near))) loop.points.push_back(*near);
    }
  });
  std::ranges::sort(loops, {}, [&](const Loop& loop) {
    return std::pair(place(loop.points[0]), place(loop.points[1]));
  });
  return loops;
}

// Each triangle is a plate, since together they may be of any size.
void AddAwkward(std::span<const Loop* const> loops, PavedArea& paving) {
  std::vector<uint32_t> points;
  std::vector<DirectedEdge> edges;
  for (const Loop* loop : loops) {
    AddRingEdges(points.size(), loop->ring, edges);
    points.insert(points.end(), loop->points.begin(), loop->points.end());
  }
  std::vector<Vec3> places = PlacesOf(points, paving);
  const auto [plates, untangled] = TriangulateRings(places, edges);
  paving.sound = !untangled;
  paving.added_points = places.size() - points.size();
  for (const Vec3& added : std::span(places).last(paving.added_points)) {
    points.push_back(paving.points.size());
    paving.points.push_back(added);
  }
  for (const Triangle& t : plates.Inside()) {
    paving.triangles.push_back({points[t[0]], points[t[1]], points[t[2]]});
    paving.plate_ends.push_back(paving.triangles.size());
  }
}

}  // namespace

void AddPlates(std::span<const DirectedEdge> edges, std::span<const uint32_t> inner,
               PavedArea& paving) {
  if (edges.empty()) return;
  std::vector<Loop> loops = FindLoops(edges, inner, paving);
  std::vector<Box> troubled;
  for (Loop& loop : loops) {
    if (const auto plate = Triangulation::OfRing(PlacesOf(loop.points, paving), loop.ring)) {
      loop.triangles = plate->Inside();
    } else {
      troubled.push_back(loop.bounds);
    }
  }
  std::vector<const Loop*> awkward;
  for (const Loop& loop : loops) {
    if (std::ranges::any_of(troubled, [&](const Box& box) { return box.Meets(loop.bounds); })) {
      awkward.push_back(&loop);
      continue;
    }
    for (const Triangle& t : loop.triangles) {
      paving.triangles.push_back({loop.points[t[0]], loop.points[t[1]], loop.points[t[2]]});
    }
    paving.plate_ends.push_back(paving.triangles.size());
  }
  if (!awkward.empty()) AddAwkward(awkward, paving);
}

}  // namespace citygen
