#include "core/geometry/noise.h"
#include "core/geometry/predicates.h"
#include "core/parcels/block.h"
#include "core/parcels/footpath.h"
#include "core/streets/road_mesh.h"
#include "core/streets/road_profile.h"

namespace citygen {
namespace {

// Paving is laid square to the longest side.
Vec2 Grain(const Ring& ring) {
  Vec2 longest;
  for (size_t i = 0; i < ring.size(); ++i) {
    const Vec2 side = ring[Next(i, ring.size())] - ring[i];
    if (LengthSquared(side) > LengthSquared(longest)) longest = side;
  }
  return Unit(longest);
}

// Shaded: smoothly round a bend, and flat beside a sharp corner.
SurfaceMesh KerbSurface(const Block& block) {
  SurfaceMesh surface = {material::kKerb.name};
  for (const Rim& kerb : block.outline.kerbs) {
    const size_t n = kerb.size();
    surface.points.reserve(surface.points.size() + 2 * n + 2);
    surface.triangles.reserve(surface.points.capacity());
    double along = 0;
    // Returns the top, which the foot follows.
    const auto add_post = [&](Vec3 p, Vec2 heading) {
      const Vec3 normal = CoarseNormal(At(-Left(Unit(heading)), 0));
      const double u = RoundToWhole(along * 16) / 16;
      const auto at = [&](double lift) { return At(p.xy(), Snap(p.z + lift)); };
      surface.points.push_back({at(block.kerb_height), {u, 0}, kWhite, normal});
      surface.points.push_back({at(-kKerbFooting), {u, 0.5}, kWhite, normal});
      return static_cast<uint32_t>(surface.points.size() - 2);
    };
    Vec2 in = kerb[0].xy() - kerb[n - 1].xy();
    uint32_t last = 0;
    for (size_t i = 0; i <= n; ++i) {
      const size_t here = i < n ? i : 0;
      const Vec2 out = kerb[Next(here, n)].xy() - kerb[here].xy();
      // Longer sides count for more, so that a straight kerb is lit evenly.
      const bool sharp = Dot(in, out) <= 0.5 * std::sqrt(LengthSquared(in) * LengthSquared(out));
      if (i > 0) {
        const uint32_t top = add_post(kerb[here], sharp ? in : in + out);
        surface.triangles.push_back({last, last + 1, top});
        surface.triangles.push_back({top, last + 1, top + 1});
        last = top;
      }
      if (i == 0 || (sharp && i < n)) last = add_post(kerb[here], sharp ? out : in + out);
      along += Length(out) / material::kKerb.width;
      in = out;
    }
  }
  return surface;
}

SurfaceMesh ParapetSurface(const Block& block, const Terrain& terrain) {
  SurfaceMesh surface = {material::kBridge.name};
  for (const Rim& rim : block.footpath.rims) {
    for (size_t i = 0; i < rim.size(); ++i) {
      AddParapet(rim[i], rim[Next(i, rim.size())], terrain, surface);
    }
  }
  surface.Shade();
  return surface;
}

}  // namespace

std::vector<SurfaceMesh> BlockSurfaces(const Block& block, const Terrain& terrain, bool paved) {
  const Vec2 grain = Grain(block.outline.corners[0]);
  std::vector<SurfaceMesh> surfaces;
  surfaces.reserve(6);
  surfaces.push_back(
      FlatSurface(material::kPaving, block.footpath.points, block.footpath.triangles, grain));
  surfaces.back().Coarsen();
  surfaces.push_back(KerbSurface(block));
  surfaces.push_back(FlatSurface(paved ? material::kYard : material::kGrass, block.ground.points(),
                                 block.ground.Triangles(), paved ? grain : Vec2{1, 0}));
  if (!paved) Weather(surfaces.back(), false);
  if (!block.wet.empty()) {
    surfaces.push_back(DeckSurface(block.footpath, terrain));
    surfaces.push_back(BankSurface(block.ground, terrain));
    surfaces.push_back(ParapetSurface(block, terrain));
  }
  return surfaces;
}

}  // namespace citygen
