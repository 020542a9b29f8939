#include "core/geometry/triangulation.h"

#include <algorithm>
#include <bit>
#include <climits>
#include <utility>

#include "core/base/assert.h"
#include "core/geometry/polygon.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

// By arithmetic, since a branch here is a toss of a coin.
int After(uint32_t e) { return e + 1 - 3 * (e % 3 == 2); }
int Before(uint32_t e) { return e - 1 + 3 * (e % 3 == 0); }

}  // namespace

Triangulation::Triangulation(std::span<const Vec3> points, std::span<const DirectedEdge> edges) {
  const uint32_t count = points.size();
  if (count == 0) return;
  Prepare(points, 2 * count + 1);
  const Box box = Bounds(points_);
  const Vec2 centre = Snap(box.centre());
  const double reach = 3 * std::ceil(std::max(box.size().x, box.size().y) + 1);
  points_.push_back(centre + Vec2{-reach, -reach / 2});
  points_.push_back(centre + Vec2{reach, -reach / 2});
  points_.push_back(centre + Vec2{0, reach});
  AddTriangle(count, count + 1, count + 2);

  // Coarse to fine: points taken in order along a line would each flip a long fan. The samples are
  // irregular, so as not to fall into step with the rows of a grid.
  std::vector<uint32_t> stands_for(count, UINT32_MAX);
  int hint = 0;
  for (int halvings = std::bit_width(count) / 2 * 2; halvings >= 0; halvings -= 2) {
    for (uint32_t i = 0; i < count; ++i) {
      if (i * 0x9e3779b9U > UINT32_MAX >> halvings || stands_for[i] != UINT32_MAX) continue;
      hint = Locate(points_[i], hint);
      stands_for[i] = Insert(i, hint);
    }
  }

  std::vector<Constraint> pending;
  size_t budget = 16 * (edges.size() + count);
  for (const DirectedEdge& edge : edges) {
    pending.push_back({stands_for[edge.from], stands_for[edge.to], 1});
    for (; !pending.empty() && budget > 0; --budget) {
      const Constraint next = pending.back();
      pending.pop_back();
      Constrain(next, pending);
    }
  }
  sound_ = sound_ && pending.empty();
  MarkInside();
  DropScaffolding();
}

void Triangulation::Prepare(std::span<const Vec3> points, size_t triangles) {
  CITYGEN_ASSERT(std::ranges::all_of(points, [](const Vec3& p) { return Snap(p.xy()) == p.xy(); }));
  constexpr size_t kUsualUnchecked = 64;
  points_.reserve(points.size() + 3);
  for (const Vec3& p : points) points_.push_back(p.xy());
  corners_.resize(3 * triangles);
  twins_.assign(3 * triangles, -1);
  windings_.assign(3 * triangles, 0);
  leaving_.assign(points.size() + 3, 0);
  unchecked_.reserve(kUsualUnchecked);
}

void Triangulation::DropScaffolding() {
  unchecked_ = std::vector<int>();
  leaving_ = std::vector<int>();
  windings_ = std::vector<int16_t>();
}

bool Triangulation::TriangleHolds(Vec2 a, Vec2 b, Vec2 c, Vec2 p) {
  return Orient(a, b, p) >= 0 && Orient(b, c, p) >= 0 && Orient(c, a, p) >= 0;
}

bool Triangulation::Holds(int triangle, Vec2 p) const {
  const auto [a, b, c] = Corners(triangle);
  return TriangleHolds(points_[a], points_[b], points_[c], p);
}

bool Triangulation::IsOnRim(Vec2 p, int triangle) const {
  for (int e = 3 * triangle; e < 3 * triangle + 3; ++e) {
    if (twins_[e] < 0 && Orient(Start(e), Start(After(e)), p) == 0) return true;
  }
  return false;
}

// Returns -1 if no triangle holds `p`.
int Triangulation::Locate(Vec2 p, int triangle) const {
  for (size_t steps = triangles_; steps > 0; --steps) {
    const Triangle t = Corners(triangle);
    const Vec2 a = points_[t[0]] - p;
    const Vec2 b = points_[t[1]] - p;
    const Vec2 c = points_[t[2]] - p;
    // As in Orient, rounding can turn a sign to 0, but not to its opposite.
    const double ab = Cross(a, b);
    const double bc = Cross(b, c);
    const double ca = Cross(c, a);
    const double least = std::min(ab, std::min(bc, ca));
    if (least > 0 || (least == 0 && Holds(triangle, p))) return triangle;
    const int twin = twins_[3 * triangle + (ab > least) + (std::min(ab, bc) > least)];
    if (twin < 0) break;
    triangle = static_cast<uint32_t>(twin) / 3;
  }
  // A walk may meet a hollow of the ring, or be led in a circle by constraints.
  for (int t = 0; t < triangles_; ++t) {
    if (Holds(t, p)) return t;
  }
  return -1;
}

// `triangle` holds the point. Returns the point that stands for it.
[[gnu::flatten]] uint32_t Triangulation::Insert(uint32_t point, int triangle) {
  const Vec2 p = points_[point];
  const auto [a, b, c] = Corners(triangle);
  for (const uint32_t corner : {a, b, c}) {
    if (points_[corner] == p) return corner;
  }
  const int ab = 3 * triangle;
  const int bc = AddTriangle(b, c, point);
  const int ca = AddTriangle(c, a, point);
  From(ab + 2) = point;
  Link(bc, twins_[ab + 1], 0);
  Link(ca, twins_[ab + 2], 0);
  Link(ab + 1, bc + 2, 0);
  Link(bc + 1, ca + 2, 0);
  Link(ca + 1, ab + 2, 0);
  leaving_[c] = ca;
  leaving_[point] = ab + 2;

  // A point on an edge leaves a flat triangle, which ShouldFlip also removes.
  unchecked_.assign({ab, bc, ca});
  while (!unchecked_.empty()) {
    const int e = unchecked_.back();
    if (ShouldFlip(e)) {
      unchecked_.push_back(After(twins_[e]));
      Flip(e);
    } else {
      unchecked_.pop_back();
    }
  }
  return point;
}

[[gnu::flatten]] void Triangulation::FlipUnchecked() {
  while (!unchecked_.empty()) {
    const int e = unchecked_.back();
    unchecked_.pop_back();
    if (!ShouldFlip(e)) continue;
    const int f = twins_[e];
    Flip(e);
    for (const int side : {e, After(e), f, After(f)}) unchecked_.push_back(side);
  }
}

// Triangles (a, b, c) and (b, a, d) become (d, b, c) and (c, a, d).
inline void Triangulation::Flip(int e) {
  const int f = twins_[e];
  const int ca = Before(e);
  const int db = Before(f);
  leaving_[From(e)] = After(f);
  leaving_[From(f)] = After(e);
  From(e) = From(db);
  From(f) = From(ca);
  Link(e, twins_[db], windings_[db]);
  Link(f, twins_[ca], windings_[ca]);
  Link(ca, db, 0);
}

inline bool Triangulation::ShouldFlip(int e) const {
  if (twins_[e] < 0 || windings_[e] != 0) return false;
  const Vec2 a = Start(e);
  const Vec2 b = Start(After(e));
  const Vec2 c = Start(Before(e));
  const Vec2 d = Start(Before(twins_[e]));
  // Seen from d: this also holds when c lies on the edge.
  const int side = InCircle(b, a, d, c);
  // Of four points on a circle, the least keeps the diagonal.
  return side != 0 ? side > 0 : std::min(c, d) < std::min(a, b);
}

// Returns -1 if there is none, or if it is part of the frame.
int Triangulation::FindEdge(uint32_t from, uint32_t to) const {
  if (from + 3 >= points_.size()) {
    const int back = to + 3 >= points_.size() ? -1 : FindEdge(to, from);
    return back < 0 ? -1 : twins_[back];
  }
  int e = leaving_[from];
  do {
    if (From(After(e)) == to) return e;
    e = twins_[Before(e)];
  } while (e != leaving_[from]);
  return -1;
}

// Fixes the edge as far as the first point on it, and leaves the rest in `pending`.
void Triangulation::Constrain(Constraint edge, std::vector<Constraint>& pending) {
  if (edge.from == edge.to) return;
  if (const int e = FindEdge(edge.from, edge.to); e >= 0) {
    return Link(e, twins_[e], windings_[e] + edge.winding);
  }
  const Vec2 a = points_[edge.from];
  const Vec2 b = points_[edge.to];
  int e = leaving_[edge.from];
  while (Orient(a, b, Start(After(e))) > 0 || Orient(a, b, Start(Before(e))) <= 0) {
    e = twins_[Before(e)];
  }
  std::vector<DirectedEdge> crossed;
  e = After(e);
  uint32_t reached = From(e);
  while (Orient(a, b, points_[reached]) != 0) {
    if (windings_[e] != 0) return Untangle(edge, e, pending);
    crossed.push_back({From(e), From(After(e))});
    const int beyond = twins_[e];
    reached = From(Before(beyond));
    e = Orient(a, b, points_[reached]) > 0 ? After(beyond) : Before(beyond);
  }
  pending.push_back({reached, edge.to, edge.winding});
  FlipAway({edge.from, reached, edge.winding}, std::move(crossed));
}

void Triangulation::Untangle(Constraint edge, int crossed, std::vector<Constraint>& pending) {
  const Constraint other = {From(crossed), From(After(crossed)), windings_[crossed]};
  const auto nearest_end = [this](Constraint of, Constraint to) {
    const auto gap = [&](uint32_t end) {
      return std::pair(DistanceToSegment(points_[to.from], points_[to.to], points_[end]), end);
    };
    return std::min(gap(of.from), gap(of.to));
  };
  auto via = nearest_end(other, edge);
  if (const auto own = nearest_end(edge, other); own < via) {
    Link(crossed, twins_[crossed], 0);
    pending.push_back(edge);
    edge = other;
    via = own;
  }
  pending.push_back({via.second, edge.to, edge.winding});
  pending.push_back({edge.from, via.second, edge.winding});
}

// Sloan's method: flips the edges that cross `edge` until it appears, then mends the rest.
void Triangulation::FlipAway(Constraint edge, std::vector<DirectedEdge> crossed) {
  std::vector<DirectedEdge> suspects;
  const auto flip = [&](int e) {
    for (const int side : {After(e), Before(e), After(twins_[e]), Before(twins_[e])}) {
      suspects.push_back({From(side), From(After(side))});
    }
    Flip(e);
  };
  // Each pass flips at least one edge, and a quadratic number of flips is enough.
  for (size_t passes = 4 + crossed.size() * crossed.size(); !crossed.empty(); --passes) {
    if (passes == 0) {
      sound_ = false;
      return;
    }
    size_t kept = 0;
    for (DirectedEdge diagonal : crossed) {
      const int e = FindEdge(diagonal.from, diagonal.to);
      const DirectedEdge other = {From(Before(e)), From(Before(twins_[e]))};
      if (SegmentsCross(Start(e), Start(After(e)), points_[other.from], points_[other.to])) {
        flip(e);
        diagonal = other;
      }
      if (SegmentsCross(points_[edge.from], points_[edge.to], points_[diagonal.from],
                        points_[diagonal.to])) {
        crossed[kept++] = diagonal;
      } else {
        suspects.push_back(diagonal);
      }
    }
    crossed.resize(kept);
  }
  const int fixed = FindEdge(edge.from, edge.to);
  Link(fixed, twins_[fixed], windings_[fixed] + edge.winding);
  while (!suspects.empty()) {
    const int e = FindEdge(suspects.back().from, suspects.back().to);
    suspects.pop_back();
    if (e >= 0 && ShouldFlip(e)) flip(e);
  }
}

void Triangulation::MarkInside() {
  std::vector<int> winding(triangles_, INT_MIN);
  const int outermost = leaving_.back() / 3;
  winding[outermost] = 0;
  unchecked_.assign({outermost});
  inside_.assign(triangles_, false);
  while (!unchecked_.empty()) {
    const int t = unchecked_.back();
    unchecked_.pop_back();
    inside_[t] = winding[t] > 0 && std::ranges::max(Corners(t)) + 3 < points_.size();
    for (int e = 3 * t; e < 3 * t + 3; ++e) {
      if (twins_[e] < 0 || winding[twins_[e] / 3] != INT_MIN) continue;
      winding[twins_[e] / 3] = winding[t] - windings_[e];
      unchecked_.push_back(twins_[e] / 3);
    }
  }
}

std::vector<Triangle> Triangulation::Inside() const {
  std::vector<Triangle> triangles(triangles_);
  size_t taken = 0;
  std::vector<char> left = inside_;
  std::vector<int> entries(2 * triangles_ + 2);  // A stack of half-edges.
  for (size_t start = 0; start < triangles_; ++start) {
    entries[0] = 3 * start;
    for (size_t count = left[start] != 0; count > 0;) {
      const int e = entries[--count];
      if (!std::exchange(left[e / 3], false)) continue;
      triangles[taken++] = {From(e), From(After(e)), From(Before(e))};
      for (const int side : {Before(e), After(e)}) {
        const int twin = entries[count] = twins_[side];
        count += (twin >= 0) & left[std::max(twin, 0) / 3];
      }
    }
  }
  triangles.resize(taken);
  return triangles;
}

std::vector<Hinge> Triangulation::Hinges() const {
  std::vector<Hinge> hinges;
  hinges.reserve(3 * triangles_ / 2);
  for (int e = 0; e < 3 * triangles_; ++e) {
    const int twin = twins_[e];
    if (twin < e || !inside_[e / 3] || !inside_[twin / 3]) continue;
    hinges.push_back({From(e), From(twin), From(Before(e)), From(Before(twin))});
  }
  return hinges;
}

void AddRingEdges(size_t first, size_t count, std::vector<DirectedEdge>& edges) {
  for (size_t i = 0; i < count; ++i) {
    edges.push_back(
        {static_cast<uint32_t>(first + i), static_cast<uint32_t>(first + Next(i, count))});
  }
}

}  // namespace citygen
