// Constrained Delaunay triangulation of lattice points, with exact predicates.
//
// The area is given by directed edges, in any order, that join up into closed loops: it is where
// they wind round anticlockwise. Loops may touch, nest and overlap along edges. Where two edges
// cross, as rounding can make them, one is bent through the nearest end of the other.
//
// The set of triangles depends on the points and edges alone, not on their order, so long as no
// edges cross. Of several points in one place, one stands for all.

#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/geometry/vec.h"

namespace citygen {

// Indices of points, anticlockwise.
using Triangle = std::array<uint32_t, 3>;

struct DirectedEdge {
  uint32_t from;
  uint32_t to;
};

// An edge between two triangles, with their other corners.
struct Hinge {
  uint32_t from;
  uint32_t to;
  uint32_t left;
  uint32_t right;
};

class Triangulation {
 public:
  Triangulation() = default;

  // The points must lie within 100 km of each other.
  Triangulation(std::span<const Vec3> points, std::span<const DirectedEdge> edges);

  // The same, several times sooner, for the ring of the first `ring` points. Nothing if that is
  // long, runs clockwise, crosses itself or is otherwise awkward. It must not wind round twice.
  static std::optional<Triangulation> OfRing(std::span<const Vec3> points, size_t ring);

  // False if edges crossed so often that some were given up.
  bool sound() const { return sound_; }

  // The triangles of the area, mostly each beside the one before, which compresses well.
  std::vector<Triangle> Inside() const;

  // Each edge inside the area, once.
  std::vector<Hinge> Hinges() const;

  // The triangle of the area that holds the lattice point `p`, if any. `hint` starts at 0 and
  // speeds up a series of queries that lie near each other.
  std::optional<Triangle> Find(Vec2 p, int& hint) const {
    const int t = triangles_ == 0 ? -1 : Locate(p, hint);
    if (t < 0) return std::nullopt;
    hint = t;
    return inside_[t] ? std::optional(Corners(t)) : std::nullopt;
  }

 private:
  struct Constraint {
    uint32_t from;
    uint32_t to;
    int winding;
  };

  // Half-edge `e` leaves corner `e % 3` of triangle `e / 3`.
  uint32_t& From(uint32_t e) { return corners_[e]; }
  uint32_t From(uint32_t e) const { return corners_[e]; }
  Triangle Corners(size_t t) const {
    return {corners_[3 * t], corners_[3 * t + 1], corners_[3 * t + 2]};
  }
  // Returns its first half-edge.
  int AddTriangle(uint32_t a, uint32_t b, uint32_t c) {
    const int e = 3 * triangles_++;
    From(e) = a;
    From(e + 1) = b;
    From(e + 2) = c;
    return e;
  }
  Vec2 Start(int e) const { return points_[From(e)]; }

  void Prepare(std::span<const Vec3> points, size_t triangles);
  bool CutEars(uint32_t ring, bool careful);
  static bool TriangleHolds(Vec2 a, Vec2 b, Vec2 c, Vec2 p);
  bool Holds(int triangle, Vec2 p) const;
  bool IsOnRim(Vec2 p, int triangle) const;
  int Locate(Vec2 p, int triangle) const;
  uint32_t Insert(uint32_t point, int triangle);
  void Link(int e, int twin, int winding) {
    twins_[e] = twin;
    windings_[e] = winding;
    if (twin < 0) return;
    twins_[twin] = e;
    windings_[twin] = -winding;
  }
  void FlipUnchecked();
  void Flip(int e);
  bool ShouldFlip(int e) const;
  int FindEdge(uint32_t from, uint32_t to) const;
  void Constrain(Constraint edge, std::vector<Constraint>& pending);
  void Untangle(Constraint edge, int crossed, std::vector<Constraint>& pending);
  void FlipAway(Constraint edge, std::vector<DirectedEdge> crossed);
  void MarkInside();
  void DropScaffolding();

  std::vector<Vec2> points_;  // But for OfRing, the last three are a frame round the rest.
  uint32_t triangles_ = 0;
  std::vector<uint32_t> corners_;  // For each half-edge, as are the next two.
  std::vector<int> twins_;
  std::vector<int16_t> windings_;  // Given edges along a half-edge, less those against it.
  std::vector<int> leaving_;       // A half-edge for each point.
  std::vector<int> unchecked_;
  std::vector<char> inside_;
  bool sound_ = true;
};

// Appends the edges of a ring of `count` points that starts at index `first`.
void AddRingEdges(size_t first, size_t count, std::vector<DirectedEdge>& edges);

}  // namespace citygen
