#include "core/parcels/block.h"

#include "citygen/v1/params.pb.h"
#include "core/geometry/clip.h"
#include "core/geometry/offset.h"
#include "core/geometry/predicates.h"
#include "core/geometry/ring_index.h"

namespace citygen {
namespace {

constexpr double kSmallestInterior = 1;  // Square metres; less is part of the footpath.

std::vector<Polygon> InsideFootpath(const BlockOutline& outline, double width) {
  std::vector<Polygon> inside = Inset(outline.corners, width);
  std::erase_if(inside, [](const Polygon& p) { return Area(p[0]) < kSmallestInterior; });
  return inside;
}

PavedArea Footpath(const BlockOutline& outline, std::span<const Ring> inside, double width,
                   double height) {
  std::vector<Rail> rails;
  for (const Rim& kerb : outline.kerbs) {
    Rail& rail = rails.emplace_back();
    rail.reserve(kerb.size());
    for (const Vec3& p : kerb) rail.push_back({At(p.xy(), Snap(p.z + height)), p.xy()});
  }
  // Far enough for corners, but never across a street.
  PavedArea paving = Pave(rails, inside, width + std::min(width, 2.8) + 0.1);
  // All of it is paved alike, and these would take more memory than the rest.
  paving.strips = std::vector<PavedArea::Strip>();
  paving.plate_ends.clear();
  return paving;
}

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
  const double width = params.footpath_width();
  const Box bounds = Bounds(outline.corners[0]);
  Block block = {outline, params.footpath_height()};
  if (near_water) block.wet = WetArea(terrain, bounds.Grown(kShoreMargin));

  std::vector<Polygon> inside = InsideFootpath(outline, width);
  std::vector<Ring> rings = RingsOf(inside);
  if (outline.open) rings.erase(rings.begin());
  block.footpath = Footpath(outline, rings, width, block.kerb_height);
  block.ground = Ground(block.footpath.rims, outline.open ? std::optional(bounds) : std::nullopt,
                        block.wet, terrain, block.kerb_height);
  if (outline.open) return block;
  if (!block.wet.empty()) inside = Subtract(rings, Outset(block.wet, kShoreMargin));
  block.parcels = Parcels(outline, inside, width);
  return block;
}

}  // namespace citygen
