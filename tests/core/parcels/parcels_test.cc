#include <gmock/gmock.h>

#include <set>

#include "core/geometry/clip.h"
#include "core/geometry/offset.h"
#include "core/geometry/predicates.h"
#include "core/parcels/lots.h"
#include "core/parcels/open_land.h"
#include "core/parcels/verge.h"
#include "tests/support/coverage.h"
#include "tests/support/plain_cell.h"

namespace citygen {
namespace {

using testing::IsEmpty;

void Cover(std::span<const Vec3> points, std::span<const Triangle> triangles, Coverage& covered) {
  for (const auto [a, b, c] : triangles)
    covered.Add(points[a].xy(), points[b].xy(), points[c].xy());
}

TEST(Block, FootpathAndGroundCoverItOnce) {
  int seed = 0;
  for (const std::string& preset : EachPreset(3)) {
    ++seed;
    for (const Block& block :
         PlainCell(RandomOutline(seed, 450), LandOf(seed, 40), preset).Blocks()) {
      Coverage covered;
      Cover(block.footpath.points, block.footpath.triangles, covered);
      Cover(block.ground.points(), block.ground.Triangles(), covered);
      const Polygon inside_kerb = RingsOf(block.DryLand());
      EXPECT_THAT(covered.Gaps(inside_kerb, 0.005), IsEmpty()) << preset;
      EXPECT_THAT(covered.Overlaps(inside_kerb, 0.005), IsEmpty()) << preset;
    }
  }
}

TEST(Lots, LieInsideTheirParcelsAndApartWithIdsOfTheirOwn) {
  std::set<uint64_t> ids;
  int seed = 0;
  for (const std::string& preset : EachPreset(4)) {
    ++seed;
    const PlainCell cell(RandomOutline(seed, 400), LandOf(seed, 30, 600, 9), preset);
    for (const Block& block : cell.Blocks()) {
      Coverage covered;
      for (const Lot& lot : MakeLots(block.parcels, cell.params.lots(), Key(seed))) {
        EXPECT_TRUE(ids.insert(lot.id).second);
        EXPECT_FALSE(Contains(block.wet, lot.ring[0]));
        for (size_t i = 2; i < lot.ring.size(); ++i)
          covered.Add(lot.ring[0], lot.ring[i - 1], lot.ring[i]);
      }
      Polygon parcels;
      for (const Parcel& parcel : block.parcels) parcels.push_back(parcel.ring);
      EXPECT_THAT(covered.Overlaps(parcels, 0.02), IsEmpty()) << preset;
    }
  }
  EXPECT_GT(ids.size(), 1000);
}

// The edges that nothing shares, with their heights.
class OpenEdges {
 public:
  void Add(std::span<const Vec3> points, std::span<const Triangle> triangles) {
    for (const Triangle& t : triangles) {
      for (size_t i = 0; i < 3; ++i) {
        const Vec3 a = points[t[i]];
        const Vec3 b = points[t[Next(i, 3)]];
        if (edges.erase({b, a}) == 0) edges.emplace(a, b);
      }
    }
  }

  std::set<std::pair<Vec3, Vec3>> edges;
};

// The tiles of one outline's outside, at spacings that differ from tile to tile.
void ExpectSeamless(const Ring& outline, const std::shared_ptr<const Terrain>& land) {
  const PlainCell cell(outline, land, R"({"preset": "park"})");
  Face outside = cell.face;
  std::ranges::reverse(outside.walks[0]);
  const Box world = {{-768, -768}, {768, 768}};
  Surroundings surroundings = {&outside, world};
  for (const RoadSide& side : cell.face.walks[0])
    surroundings.roads.push_back({side.road, 2, 2, true});
  for (RoadSide& side : outside.walks[0]) side.forward = false;
  const Verge verge = MakeVerge(surroundings, *land, cell.params.blocks());

  OpenEdges open;
  for (Tile tile = {-3, 0}; tile.x < 3; ++tile.x) {
    for (tile.y = -3; tile.y < 3; ++tile.y) {
      TiledRings::Excerpt rims;
      verge.footpath_rims.AddTo(tile, kGradingWidth, rims);
      const Ground ground =
          MakeOpenLand(tile, *rims, {}, *land, 0.2, 64 * ((tile.x + tile.y + 6) % 3)).ground;
      open.Add(ground.points(), ground.Triangles());
      if (verge.shares.contains(tile))
        open.Add(verge.footpath.points, verge.shares.at(tile).footpath);
    }
  }
  std::set<std::pair<Vec2, Vec2>> kerbs;
  for (const auto& [tile, share] : verge.shares) {
    for (const auto& [a, b] : verge.kerbs.EdgesIn(tile)) kerbs.emplace(a.xy(), b.xy());
  }
  for (const auto& [a, b] : open.edges) {
    const Vec2 middle = Lerp(a, b, 0.5).xy();
    const bool on_seam = std::fmod(middle.x, kTileSize) == 0 || std::fmod(middle.y, kTileSize) == 0;
    // Where there is water, the ground also ends at the shore.
    if (!world.Grown(-1).Contains(middle) || (land->has_water() && !on_seam)) continue;
    EXPECT_TRUE(kerbs.contains({a.xy(), b.xy()})) << "open at " << middle.x << ", " << middle.y;
  }
}

TEST(OpenLand, TilesMeetEachOtherAndTheFootpathPointForPoint) {
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    ExpectSeamless(RandomOutline(seed, 900),
                   LandOf(seed, seed % 4 * 30, 500, seed % 4 == 2 ? 25 : -kInfinity));
  }
}

TEST(OpenLand, HasNoSeamWhereAKerbOrAFootpathRunsAlongTheEdgeOfATile) {
  const double footpath = PlainCell(RandomOutline(1, 100), LandOf(0, 0), R"({"preset": "park"})")
                              .params.blocks()
                              .footpath_width();
  for (const double inset : {0.0, 5.0, 5 + footpath, 5 + footpath + 1.0 / 1024, 12.0}) {
    SCOPED_TRACE(inset);
    const Box box = Box{{-256, -256}, {256, 256}}.Grown(-inset);
    ExpectSeamless(RingOf({Snap(box.min), Snap(box.max)}), LandOf(1, 40));
  }
}

}  // namespace
}  // namespace citygen
