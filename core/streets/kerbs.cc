#include "core/streets/kerbs.h"

#include <algorithm>

#include "citygen/v1/params.pb.h"
#include "core/geometry/clip.h"
#include "core/geometry/offset.h"
#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"
#include "core/streets/kerb_corners.h"
#include "core/streets/rim_index.h"
#include "core/streets/walk.h"

namespace citygen {
namespace {

constexpr double kSmallestBlock = 2;  // Square metres; less is paved over.

// The kerbs of the primary roads.
class PrimaryKerbs {
 public:
  explicit PrimaryKerbs(const CellBoundary& boundary) : index_(boundary.carriageway.rims) {}

  bool Passes(Vec2 p) const { return index_.Nearest(p, 2 * kCornerTolerance).has_value(); }

  bool Meets(const Box& box) const {
    bool meets = false;
    index_.Near(box, [&](const RingIndex::Edge&) { meets = true; });
    return meets;
  }

  std::optional<double> Height(Vec2 p) const {
    const auto foot = index_.Nearest(p, kKerbNudge + kOnPrimaryKerb);
    return foot ? std::optional(Snap(index_.HeightAt(*foot))) : std::nullopt;
  }

  // A point part of the way along an edge cannot lie exactly on it. Just inside, it leaves a sliver
  // for the street to pave, rather than a crack.
  void NudgeInside(Ring& ring) const {
    for (Vec2& p : ring) {
      const auto foot = index_.Nearest(p, kOnPrimaryKerb);
      if (!foot || p == foot->edge->a || p == foot->edge->b) continue;
      p = Snap(foot->point() + Left(Unit(foot->edge->b - foot->edge->a)) * kKerbNudge);
    }
  }

 private:
  RimIndex index_;
};

// Behind a wide turning circle and a wide footpath, land is too far from the street to front it.
bool IsOutOfReach(Vec2 kerb, const Streets& streets, const v1::BlockParams& params) {
  constexpr double kFurthest = 8.5;  // Metres from the street's own width to the lots.
  return std::ranges::any_of(streets.turning_circles, [&](Vec2 centre) {
    return streets.turning_radius - streets.streets[0].width / 2 + params.footpath_width() >
               kFurthest &&
           Distance(centre, kerb) < streets.turning_radius;
  });
}

// Whether the kerb curve of a walk is a whole block as it stands, and so needs no clipping.
bool IsPlainBlock(const Ring& curve, const PrimaryKerbs& primary, const Streets& streets) {
  const Box bounds = Bounds(curve);
  const Box near = bounds.Grown(streets.turning_radius);
  return IsPlainOutline(curve) && !primary.Meets(bounds) &&
         std::ranges::none_of(streets.turning_circles, [&](Vec2 p) { return near.Contains(p); });
}

// Appends the block's kerbs to `kerbs`. Returns nothing for a speck.
std::optional<BlockOutline> Outline(const Polygon& polygon, bool open, const PrimaryKerbs& primary,
                                    const Streets& streets, const v1::BlockParams& params,
                                    std::vector<Ring>& kerbs) {
  BlockOutline block = {.open = open};
  for (const Ring& ring : polygon) {
    // Which points of a ring are dropped depends on all of it, and an open one runs round the city.
    Ring corners = open ? ring : Simplified(ring, kCornerTolerance);
    const bool is_outline = block.corners.empty();
    if (corners.size() < 3 || (is_outline && Area(corners) < kSmallestBlock)) {
      if (is_outline) return std::nullopt;
      corners = ring;
    }
    auto& frontage = block.frontage.emplace_back();
    for (size_t i = 0; i < corners.size(); ++i) {
      const Vec2 middle = Lerp(corners[i], corners[Next(i, corners.size())], 0.5);
      frontage.push_back(primary.Passes(middle)                  ? Frontage::kPrimary
                         : IsOutOfReach(middle, streets, params) ? Frontage::kNone
                                                                 : Frontage::kStreet);
    }
    block.corners.push_back(std::move(corners));
    if (open && is_outline) continue;
    kerbs.push_back(WithRoundCorners(ring, params));
    primary.NudgeInside(kerbs.back());
  }
  return block;
}

}  // namespace

Kerbs LayKerbs(const CellBoundary& boundary, const Streets& streets,
               const v1::BlockParams& params) {
  const PrimaryKerbs primary(boundary);
  std::vector<Rail> rails;
  std::vector<Ring> paved;
  std::vector<Polygon> blocks;
  for (const Vec2 centre : streets.turning_circles)
    paved.push_back(Circle(centre, streets.turning_radius, 16));
  for (const auto& sides : streets.walks) {
    std::vector<RoadwaySide> walk;
    walk.reserve(sides.size());
    for (const auto [street, forward] : sides) walk.push_back({&streets.streets[street], forward});
    rails.push_back(CentreRail(walk));
    Ring curve = KerbCurve(walk);
    if (IsPlainBlock(curve, primary, streets)) {
      std::rotate(curve.begin(), std::ranges::min_element(curve), curve.end());
      blocks.emplace_back().push_back(std::move(curve));
    } else {
      std::ranges::reverse(paved.emplace_back(std::move(curve)));
    }
  }
  for (const Rim& rim : boundary.carriageway.rims) {
    Rail& rail = rails.emplace_back();
    rail.reserve(rim.size());
    for (const Vec3& p : rim) rail.push_back({p, {}, {Marking::kJunction}});
  }

  std::vector<Ring> area;
  for (const Rim& rim : boundary.carriageway.rims) area.push_back(Flattened(rim));
  if (boundary.horizon) area.push_back(RingOf(*boundary.horizon));
  for (Polygon& polygon : Subtract(area, paved)) blocks.push_back(std::move(polygon));
  std::ranges::sort(blocks, {}, [](const Polygon& polygon) -> const Ring& { return polygon[0]; });
  Kerbs result;
  std::vector<Ring> kerbs;
  for (const Polygon& polygon : blocks) {
    const bool open = boundary.horizon && polygon[0][0] == boundary.horizon->min;
    if (auto block = Outline(polygon, open, primary, streets, params, kerbs)) {
      result.blocks.push_back(*std::move(block));
    }
  }
  result.carriageway =
      Pave(rails, kerbs, kKerbTolerance, [&](Vec2 p) { return primary.Height(p); });

  auto rim = result.carriageway.rims.begin();
  for (BlockOutline& block : result.blocks) {
    for (size_t i = 0; i < block.corners.size(); ++i) {
      block.key = block.key.WithArray(block.corners[i]).WithArray(block.frontage[i]);
      if (block.open && i == 0) continue;
      const Rim kerb = block.open ? *rim : Simplified(*rim, kFlush);
      block.kerbs.push_back(kerb.size() < 3 ? *rim : kerb);  // A copy has no room to spare.
      block.key = block.key.WithArray(block.kerbs.back());
      ++rim;
    }
  }
  return result;
}

}  // namespace citygen
