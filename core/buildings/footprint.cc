#include "core/buildings/footprint.h"

#include <utility>

#include "citygen/v1/params.pb.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

constexpr double kNarrowest = 3;  // Metres.
constexpr double kSlightCorner = 0.45;
constexpr double kBluntedTip = 2.5;  // Metres across.

Convex WeightedInset(const Lot& lot, double front, double side, double back) {
  absl::InlinedVector<double, 8> margins;
  for (size_t i = 0; i < lot.ring.size(); ++i) {
    const double facing = Dot(Unit(lot.ring[Next(i, lot.ring.size())] - lot.ring[i]), lot.street);
    const double own = facing < -0.7 ? back : side;
    const bool on_street = lot.frontage[i] != Frontage::kNone;
    margins.push_back(!on_street ? own : facing > 0.7 ? front : std::max(own, front / 2));
  }
  return InsetEdges(lot.ring, margins);
}

// Depths from the front of the ring.
std::pair<double, double> DepthRange(const Convex& ring, Vec2 street) {
  const auto [least, most] =
      std::ranges::minmax(ring, {}, [&](Vec2 p) { return Cross(street, p - ring[0]); });
  return {Cross(street, least - ring[0]), Cross(street, most - ring[0])};
}

// A rectangle square to the street, as near to the front as leaves it wide enough.
Convex FitRectangle(const Convex& room, Vec2 street, Vec2 size, double least_width, double shift) {
  if (room.empty()) return {};
  const auto [front, back] = DepthRange(room, street);
  const auto section = [&](double depth) {
    Box extent;
    for (size_t i = 0; i < room.size(); ++i) {
      const Vec2 a = room[i] - room[0];
      const Vec2 b = room[Next(i, room.size())] - room[0];
      const double depth_a = Cross(street, a) - depth;
      const double depth_b = Cross(street, b) - depth;
      if ((depth_a < 0) == (depth_b < 0)) continue;
      extent.Add(Vec2{Dot(Lerp(a, b, depth_a / (depth_a - depth_b)), street), 0});
    }
    return std::pair(extent.min.x, extent.max.x);
  };
  for (const double share : {1.0, 0.7}) {
    for (const double offset : {0.05, 0.6, 2.0, 5.0}) {
      const double near = front + offset;
      const double far = std::min(near + size.y * share, back - 0.3);
      if (far - near < least_width) continue;
      const auto [near_left, near_right] = section(near);
      const auto [far_left, far_right] = section(far);
      const double room_across = std::min(near_right, far_right) - std::max(near_left, far_left);
      if (room_across < std::max(least_width, std::min(size.x, 8.0) * share - offset)) continue;
      const double width = std::min(room_across, size.x);
      const double left = std::max(near_left, far_left) + (room_across - width) * shift;
      const auto corner = [&](double x, double y) { return room[0] + Rotate({x, y}, street); };
      return {corner(left, near), corner(left + width, near), corner(left + width, far),
              corner(left, far)};
    }
  }
  return {};
}

// Returns whether there were any.
bool BluntTips(Convex& ring) {
  absl::InlinedVector<HalfPlane, 4> cuts;
  const std::span<const Vec2> corners = ring;
  for (size_t i = 0; i < corners.size(); ++i) {
    const Vec2 a = corners[Previous(i, corners.size())] - corners[i];
    const Vec2 b = corners[Next(i, corners.size())] - corners[i];
    const double dot = Dot(a, b);
    if (dot * std::abs(dot) <= 0.5 * LengthSquared(a) * LengthSquared(b)) continue;
    const Vec2 inward = Unit(Unit(a) + Unit(b));
    const double tangent = std::abs(Cross(inward, a)) / Dot(inward, a);
    cuts.push_back({corners[i] + inward * (kBluntedTip / 2 / tangent), inward});
  }
  for (const HalfPlane& cut : cuts) Cut(ring, cut);
  return !cuts.empty();
}

// Whether a circle kNarrowest across fits inside.
bool IsRoomy(std::span<const Vec2> ring) {
  double squares = 0;
  for (Vec2 before = ring.back(); const Vec2 p : ring)
    squares += LengthSquared(p - std::exchange(before, p));
  // The radius of the largest circle in a convex ring is at least its area over its perimeter.
  const double perimeter_at_most = std::sqrt(squares * ring.size());
  return Area(ring) > perimeter_at_most * kNarrowest / 2 ||
         !InsetEdges(ring, kNarrowest / 2).empty();
}

Convex Outline(const Lot& lot, const v1::BuildingParams& params) {
  const double setback = params.setback();
  switch (params.footprint()) {
    case v1::FOOTPRINT_HINT_INDUSTRIAL: {
      const Convex room = WeightedInset(lot, setback, 1.5 + setback / 4, 1.5 + setback / 4);
      const Convex shed = FitRectangle(room, lot.street, {kInfinity, kInfinity}, 8, 0);
      return Area(shed) > 0.55 * Area(room) ? shed : room;
    }
    case v1::FOOTPRINT_HINT_SUBURBAN: {
      const double garden = setback * lot.key.With("garden").Uniform(0.85, 1.25);
      const Vec2 size = {lot.key.With("width").Uniform(9, 14),
                         lot.key.With("depth").Uniform(7.5, 11)};
      return FitRectangle(WeightedInset(lot, garden, 1.2, 1.5), lot.street, size, 4.5,
                          lot.key.With("shift").Uniform());
    }
    case v1::FOOTPRINT_HINT_CURVED: {
      constexpr double kRowDepth = 10;
      Convex band = WeightedInset(lot, setback, 0, 1);
      if (band.empty()) return band;
      const double back = DepthRange(band, lot.street).first + kRowDepth;
      Cut(band, {band[0] + Left(lot.street) * back, -Left(lot.street)});
      return band;
    }
    default:
      return IsConvex(lot.ring) ? Convex(lot.ring.begin(), lot.ring.end())
                                : InsetEdges(lot.ring, 0.0);
  }
}

}  // namespace

Convex FitFootprint(const Lot& lot, const v1::BuildingParams& params) {
  if (lot.street == Vec2{}) return {};
  Convex ring = Outline(lot, params);
  DropSlightCorners(ring, kSlightCorner);
  // A cut that passes close by a corner leaves a very short wall.
  if (BluntTips(ring)) DropSlightCorners(ring, kSlightCorner);
  if (ring.empty() || !IsRoomy(ring)) return {};
  const std::span<const Vec2> corners = ring;
  const size_t n = corners.size();
  size_t front = 0;
  double longest = 0;
  for (size_t i = 0; i < n; ++i) {
    const double length = Dot(corners[Next(i, n)] - corners[i], lot.street);
    front = length > longest ? i : front;
    longest = std::max(longest, length);
  }
  Convex footprint(n);
  Vec2* const first = footprint.data();
  Vec2* last = first;
  *last = Snap(corners[front]);
  for (size_t i = Next(front, n); i != front; i = Next(i, n)) {
    if (const Vec2 p = Snap(corners[i]); p != *last) *++last = p;
  }
  if (last + 1 < first + n) footprint.resize(last + 1 - first);
  return footprint;
}

Convex WithWings(const Convex& footprint, Key key) {
  constexpr double kWing = 8;  // Metres across, and the least for the court between wings.
  if (footprint.size() != 4) return {};
  const auto& f = footprint;
  const double width = std::min(Distance(f[0], f[1]), Distance(f[3], f[2]));
  const double depth = std::min(Distance(f[0], f[3]), Distance(f[1], f[2]));
  if (width < 1.8 * kWing || depth < 2 * kWing || Area(f) < 0.8 * width * depth) return {};
  const auto at = [&](double x, double y) {
    return Snap(Lerp(Lerp(f[0], f[1], x), Lerp(f[3], f[2], x), y));
  };
  const double wing = kWing / width;
  const double range = std::min(0.6, 1.4 * kWing / depth);
  if (width >= 2.8 * kWing) {
    return {f[0],        f[1], f[2], at(1 - wing, 1), at(1 - wing, range), at(wing, range),
            at(wing, 1), f[3]};
  }
  if (key.Chance(0.5)) return {f[0], f[1], at(1, range), at(wing, range), at(wing, 1), f[3]};
  return {f[0], f[1], f[2], at(1 - wing, 1), at(1 - wing, range), at(0, range)};
}

}  // namespace citygen
