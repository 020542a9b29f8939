#include "core/geometry/triangulation.h"

#include <algorithm>
#include <climits>

#include "core/geometry/polygon.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

int After(int e) { return e % 3 == 2 ? e - 2 : e + 1; }
int Before(int e) { return e % 3 == 0 ? e + 2 : e - 1; }

}  // namespace

Triangulation::Triangulation(std::span<const Vec3> points, std::span<const DirectedEdge> edges) {
  const uint32_t count = points.size();
  if (count == 0) return;
  points_.reserve(count + 3);
  for (const Vec3& p : points) points_.push_back(p.xy());
  const Box box = Bounds(points_);
  const Vec2 centre = Snap(box.centre());
  const double reach = 3 * std::ceil(std::max(box.size().x, box.size().y) + 1);
  points_.push_back(centre + Vec2{-reach, -reach / 2});
  points_.push_back(centre + Vec2{reach, -reach / 2});
  points_.push_back(centre + Vec2{0, reach});
  corners_.reserve(2 * count + 1);
  corners_.push_back({count, count + 1, count + 2});
  twins_.assign(6 * count + 3, -1);
  windings_.assign(6 * count + 3, 0);
  leaving_.assign(count + 3, 0);

  // Coarse to fine: points taken in order along a line would each flip a long fan.
  std::vector<uint32_t> stands_for(count, UINT32_MAX);
  int hint = 0;
  for (const uint32_t stride : {512, 64, 8, 1}) {
    for (uint32_t i = 0; i < count; i += stride) {
      if (stands_for[i] == UINT32_MAX) stands_for[i] = Insert(i, hint);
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
}

// Returns -1 beyond the frame.
int Triangulation::Locate(Vec2 p, int triangle) const {
  // Varying which edge is tried first breaks the cycles that constraints allow.
  uint32_t dice = 1;
  for (size_t step = 0; step < 64 * corners_.size(); ++step) {
    const Triangle& t = corners_[triangle];
    dice = dice * 1664525 + 1013904223;
    int corner = (dice >> 16) * 3 >> 16;
    int tried = 0;
    for (; tried < 3; ++tried) {
      const int next = corner == 2 ? 0 : corner + 1;
      if (Orient(points_[t[corner]], points_[t[next]], p) < 0) break;
      corner = next;
    }
    if (tried == 3) return triangle;
    const int twin = twins_[3 * triangle + corner];
    if (twin < 0) break;
    triangle = twin / 3;
  }
  return -1;
}

uint32_t Triangulation::Insert(uint32_t point, int& hint) {
  const Vec2 p = points_[point];
  hint = Locate(p, hint);
  const auto [a, b, c] = corners_[hint];
  for (const uint32_t corner : {a, b, c}) {
    if (points_[corner] == p) return corner;
  }
  const int ab = 3 * hint;
  const int bc = 3 * corners_.size();
  const int ca = bc + 3;
  corners_[hint][2] = point;
  corners_.push_back({b, c, point});
  corners_.push_back({c, a, point});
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

void Triangulation::Link(int e, int twin, int winding) {
  twins_[e] = twin;
  windings_[e] = winding;
  if (twin < 0) return;
  twins_[twin] = e;
  windings_[twin] = -winding;
}

// Triangles (a, b, c) and (b, a, d) become (d, b, c) and (c, a, d).
void Triangulation::Flip(int e) {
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

bool Triangulation::ShouldFlip(int e) const {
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
  std::vector<int> winding(corners_.size(), INT_MIN);
  const int outermost = leaving_.back() / 3;
  winding[outermost] = 0;
  unchecked_.assign({outermost});
  inside_.assign(corners_.size(), false);
  while (!unchecked_.empty()) {
    const int t = unchecked_.back();
    unchecked_.pop_back();
    inside_[t] = winding[t] > 0 && std::ranges::max(corners_[t]) + 3 < points_.size();
    for (int e = 3 * t; e < 3 * t + 3; ++e) {
      if (twins_[e] < 0 || winding[twins_[e] / 3] != INT_MIN) continue;
      winding[twins_[e] / 3] = winding[t] - windings_[e];
      unchecked_.push_back(twins_[e] / 3);
    }
  }
  unchecked_ = {};
  leaving_ = {};
  windings_ = {};
}

std::vector<Triangle> Triangulation::Inside() const {
  std::vector<Triangle> triangles;
  triangles.reserve(corners_.size());
  for (size_t t = 0; t < corners_.size(); ++t) {
    if (inside_[t]) triangles.push_back(corners_[t]);
  }
  return triangles;
}

const Triangle* Triangulation::Find(Vec2 p, int& hint) const {
  const int t = corners_.empty() ? -1 : Locate(Snap(p), hint);
  if (t < 0) return nullptr;
  hint = t;
  return inside_[t] ? &corners_[t] : nullptr;
}

void AddRingEdges(size_t first, size_t count, std::vector<DirectedEdge>& edges) {
  for (size_t i = 0; i < count; ++i) {
    edges.push_back(
        {static_cast<uint32_t>(first + i), static_cast<uint32_t>(first + Next(i, count))});
  }
}

}  // namespace citygen
