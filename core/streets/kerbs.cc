#include "core/streets/kerbs.h"

#include <algorithm>

#include "citygen/v1/params.pb.h"
#include "core/geometry/clip.h"
#include "core/geometry/offset.h"
#include "core/geometry/predicates.h"
#include "core/geometry/ring_index.h"
#include "core/streets/walk.h"

namespace citygen {
namespace {

constexpr double kSmallestBlock = 2;   // Square metres; less is paved over.
constexpr double kOnLandEdge = 0.012;  // Metres.
constexpr double kNudge = 0.03;        // Metres.
constexpr double kCornerTolerance = 0.02;

// Replaces each sharp, convex corner by a quadratic curve.
Ring Rounded(const Ring& ring, const v1::BlockParams& params) {
  const size_t n = ring.size();
  std::vector<double> along = {0};
  std::vector<size_t> corners;
  std::vector<double> cosines;
  for (size_t i = 0; i < n; ++i) {
    along.push_back(along.back() + Distance(ring[i], ring[Next(i, n)]));
    cosines.push_back(Dot(Unit(ring[Previous(i, n)] - ring[i]), Unit(ring[Next(i, n)] - ring[i])));
    if (cosines.back() > -0.84) corners.push_back(i);
  }
  const double length = along.back();
  const auto wrapped = [&](double s) { return s < 0 ? s + length : s >= length ? s - length : s; };
  const auto point_at = [&](double s) {
    const size_t i = std::upper_bound(along.begin(), along.end() - 1, s) - along.begin() - 1;
    return Lerp(ring[i], ring[Next(i, n)], (s - along[i]) / (along[i + 1] - along[i]));
  };

  std::vector<std::pair<double, Vec2>> points;
  std::vector<char> dropped(n);
  for (size_t c = 0; c < corners.size(); ++c) {
    const size_t i = corners[c];
    if (Orient(ring[Previous(i, n)], ring[i], ring[Next(i, n)]) <= 0) continue;
    const double room =
        corners.size() == 1
            ? length / 2
            : std::min(wrapped(along[i] - along[corners[Previous(c, corners.size())]]),
                       wrapped(along[corners[Next(c, corners.size())]] - along[i]));
    const double cutback = std::min(KerbCutback(cosines[i], params), 0.45 * room);
    if (cutback < 0.3) continue;
    const Vec2 start = point_at(wrapped(along[i] - cutback));
    const Vec2 end = point_at(wrapped(along[i] + cutback));
    const int pieces = cutback < 2 || cosines[i] < -0.5 ? 2 : 3;
    for (int k = 0; k <= pieces; ++k) {
      const double t = static_cast<double>(k) / pieces;
      points.emplace_back(wrapped(along[i] + cutback * (2 * t - 1)),
                          Snap(Lerp(Lerp(start, ring[i], t), Lerp(ring[i], end, t), t)));
    }
    const double cleared = cutback + 0.02;
    for (size_t j = i; wrapped(along[j] - along[i]) < cleared && (j == i || !dropped[j]);) {
      dropped[j] = true;
      if ((j = Next(j, n)) == i) break;
    }
    for (size_t j = Previous(i, n); j != i && wrapped(along[i] - along[j]) < cleared;
         j = Previous(j, n)) {
      dropped[j] = true;
    }
  }
  if (points.empty()) return ring;
  for (size_t i = 0; i < n; ++i) {
    if (!dropped[i]) points.emplace_back(along[i], ring[i]);
  }
  std::ranges::sort(points);
  Ring rounded;
  rounded.reserve(points.size());
  for (const auto& [where, p] : points) rounded.push_back(p);
  return rounded;
}

// The kerbs of the primary roads.
class LandEdge {
 public:
  explicit LandEdge(const Land& land)
      : rims_(land.carriageway.rims), rings_(Rings()), index_(rings_) {}

  const std::vector<Ring>& rings() const { return rings_; }

  bool Passes(Vec2 p) const { return index_.Nearest(p, 2 * kCornerTolerance).has_value(); }

  std::optional<double> Height(Vec2 p) const {
    const auto foot = index_.Nearest(p, kNudge + kOnLandEdge);
    if (!foot) return std::nullopt;
    const Rim& rim = rims_[foot->edge->ring];
    const size_t i = foot->edge->index;
    return Snap(Lerp(rim[i].z, rim[Next(i, rim.size())].z, foot->fraction));
  }

  // A point part of the way along an edge cannot lie exactly on it. Just inside, it leaves a sliver
  // for the street to pave, rather than a crack.
  void NudgeInside(Ring& ring) const {
    for (Vec2& p : ring) {
      const auto foot = index_.Nearest(p, kOnLandEdge);
      if (!foot || p == foot->edge->a || p == foot->edge->b) continue;
      p = Snap(foot->point() + Left(Unit(foot->edge->b - foot->edge->a)) * kNudge);
    }
  }

 private:
  std::vector<Ring> Rings() const {
    std::vector<Ring> rings;
    for (const Rim& rim : rims_) rings.push_back(Flattened(rim));
    return rings;
  }

  const std::vector<Rim>& rims_;
  std::vector<Ring> rings_;
  RingIndex index_;
};

// Appends the block's kerbs to `kerbs`. Returns nothing for a speck.
std::optional<BlockOutline> Outline(const Polygon& polygon, bool open, const LandEdge& land_edge,
                                    const v1::BlockParams& params, std::vector<Ring>& kerbs) {
  BlockOutline block = {.open = open};
  for (const Ring& ring : polygon) {
    Ring corners = Simplified(ring, kCornerTolerance);
    const bool is_outline = block.corners.empty();
    if (corners.size() < 3 || (is_outline && Area(corners) < kSmallestBlock)) {
      if (is_outline) return std::nullopt;
      corners = ring;
    }
    auto& frontage = block.frontage.emplace_back();
    for (size_t i = 0; i < corners.size(); ++i) {
      const bool primary =
          land_edge.Passes(Lerp(corners[i], corners[Next(i, corners.size())], 0.5));
      frontage.push_back(primary ? Frontage::kPrimary : Frontage::kStreet);
    }
    block.corners.push_back(std::move(corners));
    if (open && is_outline) continue;
    kerbs.push_back(Rounded(ring, params));
    land_edge.NudgeInside(kerbs.back());
  }
  return block;
}

}  // namespace

double KerbCutback(double cosine, const v1::BlockParams& params) {
  const double half_sine = std::sqrt(std::max(0.0, (1 - cosine) / 2));
  const double half_cosine = std::sqrt(std::max(0.0, (1 + cosine) / 2));
  // The middle of the curve lies cutback * half_cosine / 2 from the corner, and the footpath's
  // inner corner width / half_sine from it.
  const double within_footpath = 1.1 * params.footpath_width() / (half_sine * half_cosine + 1e-6);
  return std::min({params.kerb_radius() * half_cosine / (half_sine + 1e-6), within_footpath,
                   2 * params.kerb_radius()});
}

Kerbs LayKerbs(const Land& land, const Streets& streets, const v1::BlockParams& params) {
  std::vector<Rail> rails;
  std::vector<Ring> paved = streets.turning_circles;
  for (const auto& sides : streets.walks) {
    std::vector<RoadwaySide> walk;
    walk.reserve(sides.size());
    for (const auto [street, forward] : sides) walk.push_back({&streets.streets[street], forward});
    rails.push_back(CentreRail(walk));
    paved.push_back(KerbCurve(walk));
    std::ranges::reverse(paved.back());
  }
  for (const Rim& rim : land.carriageway.rims) {
    Rail& rail = rails.emplace_back();
    rail.reserve(rim.size());
    for (const Vec3& p : rim) rail.push_back({p, {}, {Marking::kJunction}});
  }

  const LandEdge land_edge(land);
  std::vector<Ring> area = land_edge.rings();
  if (land.horizon) area.push_back(RingOf(*land.horizon));
  Kerbs result;
  std::vector<Ring> kerbs;
  for (const Polygon& polygon : Subtract(area, paved)) {
    const bool open = land.horizon && polygon[0][0] == land.horizon->min;
    if (auto block = Outline(polygon, open, land_edge, params, kerbs)) {
      result.blocks.push_back(*std::move(block));
    }
  }
  result.carriageway =
      Pave(rails, kerbs, kKerbTolerance, [&](Vec2 p) { return land_edge.Height(p); });

  auto rim = result.carriageway.rims.begin();
  for (BlockOutline& block : result.blocks) {
    for (size_t i = 0; i < block.corners.size(); ++i) {
      block.key = block.key.WithArray(block.corners[i]).WithArray(block.frontage[i]);
      if (block.open && i == 0) continue;
      Rim kerb = Simplified(*rim, 0.01);
      block.kerbs.push_back(kerb.size() < 3 ? *rim : std::move(kerb));
      block.key = block.key.WithArray(block.kerbs.back());
      ++rim;
    }
  }
  return result;
}

}  // namespace citygen
