#include "core/parcels/block.h"

#include "citygen/v1/params.pb.h"
#include "core/base/assert.h"
#include "core/geometry/clip.h"
#include "core/geometry/offset.h"
#include "core/geometry/predicates.h"
#include "core/geometry/ring_index.h"
#include "core/parcels/footpath.h"

namespace citygen {
namespace {

std::vector<Parcel> Parcels(const BlockOutline& outline, std::span<const Polygon> land,
                            double footpath_width) {
  const RingIndex kerb(outline.corners);
  std::vector<Parcel> parcels;
  for (const Polygon& polygon : land) {
    for (Ring& ring : WithoutHoles(polygon)) {
      Parcel& parcel = parcels.emplace_back(Parcel{std::move(ring)});
      const size_t n = parcel.ring.size();
      for (size_t i = 0; i < n; ++i) {
        const Vec2 middle = Lerp(parcel.ring[i], parcel.ring[Next(i, n)], 0.5);
        const auto foot = kerb.Nearest(middle, footpath_width + 0.1);
        parcel.frontage.push_back(foot ? outline.frontage[foot->edge->ring][foot->edge->index]
                                       : Frontage::kNone);
      }
    }
  }
  return parcels;
}

}  // namespace

std::vector<Polygon> Block::DryLand() const {
  Polygon kerbs;
  for (const Rim& kerb : outline.kerbs) kerbs.push_back(Flattened(kerb));
  return Subtract(kerbs, wet);
}

Block MakeBlock(const BlockOutline& outline, const Terrain& terrain, const v1::BlockParams& params,
                bool near_water) {
  CITYGEN_ASSERT(!outline.open);
  const double width = params.footpath_width();
  const Box bounds = Bounds(outline.corners[0]);
  Block block = {outline, params.footpath_height()};
  if (near_water) block.wet = WetArea(terrain, bounds.Grown(kShoreMargin));

  std::vector<Polygon> inside = InsideFootpath(outline, width);
  const std::vector<Ring> rings = RingsOf(inside);
  block.footpath = PaveFootpath(outline.kerbs, rings, width, block.kerb_height);
  block.ground = Ground(block.footpath.rims, block.wet, terrain, block.kerb_height);
  if (!block.wet.empty()) inside = Subtract(rings, Outset(block.wet, kShoreMargin));
  block.parcels = Parcels(outline, inside, width);
  return block;
}

}  // namespace citygen
