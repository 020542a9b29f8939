// What the streets of a cell must keep clear of: primary roads, which they may also join, and
// shores.

#pragma once

#include <optional>
#include <vector>

#include "core/geometry/box_grid.h"
#include "core/streets/cell_boundary.h"

namespace citygen {

// Metres of land, at least, between carriageways that do not meet.
inline constexpr double kLeastGap = 4;

// The sine of the sharpest angle at which streets meet.
inline constexpr double kSharpestSine = 0.64;

struct Barrier {
  Vec3 a;
  Vec3 b;
  double half_width = 0;
  const CellBoundary::Road* road = nullptr;  // Null for a shore.
  double along = 0;                          // Of `a`, on the road.
};

class Barriers {
 public:
  struct Hit {
    const Barrier* barrier;
    Vec3 at;
  };

  // `land` must outlive this.
  explicit Barriers(const CellBoundary& boundary);

  const CellBoundary& boundary() const { return boundary_; }
  const Box& bounds() const { return bounds_; }

  bool IsDryLand(Vec2 p) const;

  // The first that the way from `a` to `b` crosses.
  std::optional<Hit> FirstOnWay(Vec2 a, Vec2 b) const;

  // The nearest, if its kerb or shore is within `reach`.
  std::optional<Hit> Nearest(Vec2 p, double reach) const;

  // Whether a street of `width` from `from` may end at `hit`.
  static bool MayJoin(Vec2 from, const Hit& hit, double width);

  // Whether a street of `width` along the segment keeps its distance. A street that ends on a
  // primary road names that `join`, and may come near that road only close to it.
  bool AreClear(Vec2 a, Vec2 b, double width, const std::optional<Hit>& join) const;

 private:
  template <typename Visit>
  void Near(const Box& box, Visit visit) const {
    grid_.Near(box, [&](uint32_t i) { visit(barriers_[i]); });
  }
  void Add(const Barrier& barrier);

  const CellBoundary& boundary_;
  Polygon kerbs_;
  Box bounds_;
  std::vector<Barrier> barriers_;
  BoxGrid grid_;
};

}  // namespace citygen
