// The short way to a triangulation, for one ring: it needs no frame, and no edge has to be forced.

#include <algorithm>
#include <bit>

#include "core/geometry/polygon.h"
#include "core/geometry/predicates.h"
#include "core/geometry/triangulation.h"

namespace citygen {
namespace {

constexpr uint32_t kLongestRing = 128;  // Cutting ears is quadratic.
constexpr size_t kMostInnerPoints = 512;
constexpr float kNoEar = std::numeric_limits<float>::max();

using Four [[gnu::vector_size(16)]] = float;

// Ranks a corner by the size of its circle, with its number in the lowest bits. An ear with a small
// circle is seldom flipped later, and seldom holds another point.
float EarRank(Vec2 before, Vec2 at, Vec2 after, uint32_t corner) {
  const double twice_area = Cross(at - before, after - before);
  const auto size = static_cast<float>(LengthSquared(at - before) * LengthSquared(after - at) *
                                       LengthSquared(after - before) / (twice_area * twice_area));
  const uint32_t rank = std::bit_cast<uint32_t>(size) / kLongestRing * kLongestRing + corner;
  return twice_area > 0 ? std::bit_cast<float>(rank) : kNoEar;
}

float Least(std::span<const Four> ranks) {
  Four least = ranks[0];
  for (const Four four : ranks.subspan(1)) least = least < four ? least : four;
  return std::min({least[0], least[1], least[2], least[3]});
}

}  // namespace

std::optional<Triangulation> Triangulation::OfRing(std::span<const Vec3> points, size_t ring) {
  if (ring < 3 || ring > kLongestRing || points.size() - ring > kMostInnerPoints)
    return std::nullopt;
  std::optional<Triangulation> made(std::in_place);
  made->Prepare(points, 2 * points.size() - ring - 2);
  if (!made->CutEars(ring, false) && !made->CutEars(ring, true)) return std::nullopt;
  int hint = 0;
  for (uint32_t point = ring; point < points.size(); ++point) {
    const Vec2 p = made->points_[point];
    const int triangle = made->Locate(p, hint);
    if (triangle < 0) continue;
    if (made->IsOnRim(p, triangle)) return std::nullopt;
    made->Insert(point, hint = triangle);
  }
  made->inside_.assign(made->triangles_, true);
  made->DropScaffolding();
  return made;
}

// Anticlockwise triangles that add up to the ring cover it exactly. So an ear that holds another
// point shows later, as a rest that has no ear, and only a second attempt need be `careful`.
[[gnu::flatten]] bool Triangulation::CutEars(uint32_t ring, bool careful) {
  triangles_ = 0;
  unchecked_.clear();
  std::ranges::fill(twins_, -1);
  std::array<uint8_t, kLongestRing> before;
  std::array<uint8_t, kLongestRing> after;
  std::array<int, kLongestRing> beyond;  // The half-edge across the edge that leaves a corner.
  std::array<Four, kLongestRing / 4> ranks;
  const std::span used_ranks(ranks.data(), (ring + 3) / 4);
  used_ranks.back() = Four{} + kNoEar;
  for (uint32_t i = 0; i < ring; ++i) {
    before[i] = Previous(i, ring);
    after[i] = Next(i, ring);
    beyond[i] = -1;
  }
  const auto holds_another = [&](uint32_t i) {
    for (uint32_t k = after[after[i]]; k != before[i]; k = after[k]) {
      if (TriangleHolds(points_[before[i]], points_[i], points_[after[i]], points_[k])) return true;
    }
    return false;
  };
  const auto rank = [&](uint32_t i) {
    const Vec2 a = points_[before[i]];
    const Vec2 b = points_[i];
    const Vec2 c = points_[after[i]];
    ranks[i / 4][i % 4] = careful && holds_another(i) ? kNoEar : EarRank(a, b, c, i);
  };
  for (uint32_t i = 0; i < ring; ++i) rank(i);
  for (uint32_t left = ring; left >= 3; --left) {
    const float best = Least(used_ranks);
    if (best == kNoEar) return false;
    const uint32_t b = std::bit_cast<uint32_t>(best) % kLongestRing;
    const uint32_t a = before[b];
    const uint32_t c = after[b];
    const int ab = AddTriangle(a, b, c);
    Link(ab, beyond[a], 0);
    Link(ab + 1, beyond[b], 0);
    if (left == 3) {
      Link(ab + 2, beyond[c], 0);
      break;
    }
    unchecked_.push_back(beyond[a] = ab + 2);
    after[a] = c;
    before[c] = a;
    ranks[b / 4][b % 4] = kNoEar;
    rank(a);
    rank(c);
  }
  FlipUnchecked();
  return true;
}

}  // namespace citygen
