#include "core/parcels/hollows.h"

#include <bit>

#include "core/geometry/tolerances.h"

namespace citygen {
namespace {

bool IsCliff(Vec3 normal) { return LengthSquared(normal.xy()) > normal.z * normal.z; }

// The least height of what lies in a convex ring, or on its edge. Infinite if nothing does.
double LowestOfCliff(std::span<const Vec3> triangle, std::span<const Vec2> ring) {
  std::vector<Vec3> left(triangle.begin(), triangle.end());
  for (Vec2 from = ring.back(); const Vec2 to : ring) {
    const auto depth = [&](Vec3 p) { return Cross(Unit(to - from), p.xy() - from) + kFlush; };
    std::vector<Vec3> kept;
    for (size_t i = 0; i < left.size(); ++i) {
      const Vec3 a = left[i];
      const Vec3 b = left[Next(i, left.size())];
      if (depth(a) >= 0) kept.push_back(a);
      if ((depth(a) >= 0) != (depth(b) >= 0))
        kept.push_back(Lerp(a, b, depth(a) / (depth(a) - depth(b))));
    }
    left = std::move(kept);
    from = to;
  }
  return left.empty() ? kInfinity : std::ranges::min(left, {}, &Vec3::z).z;
}

}  // namespace

Hollows::Hollows(const Ground& ground) {
  constexpr size_t kFoldsInBundle = 64;
  const std::span<const Vec3> points = ground.points();
  if (points.empty()) return;
  origin_ = points[0].xy();
  size_t count = 0;
  for (const auto [from, to, left, right] : ground.Hinges()) {
    const Vec3 a = points[from];
    const Vec3 along = points[to] - a;
    const Vec3 normal = Cross(along, points[left] - a);
    if (IsCliff(normal)) cliffs_.push_back({a, points[to], points[left]});
    if (IsCliff(Cross(points[right] - a, along))) cliffs_.push_back({a, points[right], points[to]});
    if (Dot(normal, points[right] - a) <= 0) continue;
    if (count % kFoldsInBundle == 0) bundles_.emplace_back().folds.reserve(kFoldsInBundle / 4);
    Bundle& bundle = bundles_.back();
    bundle.bounds.Add(Box::Of(a.xy(), points[to].xy()));
    // The last one also fills the lanes after it.
    const size_t lane = count++ % 4;
    Folds& folds = lane == 0 ? bundle.folds.emplace_back() : bundle.folds.back();
    const auto later = Four{0, 1, 2, 3} >= static_cast<float>(lane);
    const auto set = [&](Four& four, double value) {
      four = later ? Four{} + static_cast<float>(value) : four;
    };
    set(folds.x, a.x - origin_.x);
    set(folds.y, a.y - origin_.y);
    set(folds.z, a.z);
    set(folds.dx, along.x);
    set(folds.dy, along.y);
    set(folds.dz, along.z);
    set(folds.length, Length(along.xy()));
  }
}

double Hollows::LowestUnder(std::span<const Vec2> ring, double ceiling) const {
  const auto single = [](double value) { return static_cast<float>(value); };
  const Box bounds = Bounds(ring);
  for (const auto& cliff : cliffs_) {
    Box box = Box::Of(cliff[0].xy(), cliff[1].xy());
    box.Add(cliff[2].xy());
    if (box.Meets(bounds.Grown(kFlush))) ceiling = std::min(ceiling, LowestOfCliff(cliff, ring));
  }
  const Vec2 middle = bounds.centre() - origin_;
  const float x = single(middle.x);
  const float y = single(middle.y);
  const float radius = single(Length(bounds.size()) / 2);
  const float known = single(ceiling);
  Four lowest = Four{} + known;
  for (const Bundle& bundle : bundles_) {
    if (!bundle.bounds.Meets(bounds)) continue;
    for (const Folds& folds : bundle.folds) {
      // Few folds are lower anywhere in a circle round the ring.
      const Four squared = folds.dx * folds.dx + folds.dy * folds.dy;
      const Four along = (x - folds.x) * folds.dx + (y - folds.y) * folds.dy;
      const Four across = (x - folds.x) * folds.dy - (y - folds.y) * folds.dx;
      const Four reach = radius * folds.length;
      const auto near =
          (across < reach) & (across > -reach) & (along > -reach) & (along < squared + reach);
      const Four share = (along - (folds.dz > 0 ? reach : -reach)) / squared;
      const auto lower =
          std::bit_cast<std::array<uint64_t, 2>>(near & (folds.z + folds.dz * share < known));
      if ((lower[0] | lower[1]) == 0) continue;
      const Four z = LowestInside(folds, ring);
      lowest = z < lowest ? z : lowest;
    }
  }
  const float least = std::min({lowest[0], lowest[1], lowest[2], lowest[3]});
  return least < known ? least : ceiling;
}

Hollows::Four Hollows::LowestInside(const Folds& folds, std::span<const Vec2> ring) const {
  // The shares of each fold's length at which it enters and leaves the ring.
  Four enter = {};
  Four leave = Four{} + 1;
  for (Vec2 from = ring.back(); const Vec2 to : ring) {
    const auto dx = static_cast<float>(to.x - from.x);
    const auto dy = static_cast<float>(to.y - from.y);
    const Four outside = dy * (folds.x - static_cast<float>(to.x - origin_.x)) -
                         dx * (folds.y - static_cast<float>(to.y - origin_.y));
    // Adding 0 clears the sign for a parallel fold, which then enters at an infinity.
    const Four inward = dx * folds.dy - dy * folds.dx + 0;
    const Four crossing = outside / inward;
    enter = (inward >= 0) & (crossing > enter) ? crossing : enter;
    leave = (inward < 0) & (crossing < leave) ? crossing : leave;
    from = to;
  }
  const Four z = folds.z + folds.dz * (folds.dz > 0 ? enter : leave);
  return enter <= leave ? z : std::numeric_limits<float>::infinity();
}

}  // namespace citygen
