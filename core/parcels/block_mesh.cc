#include "core/geometry/noise.h"
#include "core/geometry/predicates.h"
#include "core/parcels/block.h"
#include "core/streets/road_mesh.h"
#include "core/streets/road_profile.h"

namespace citygen {
namespace {

// Metres by which a kerb goes on below the road, which hides any hairline between the two.
constexpr double kKerbFooting = 0.12;
constexpr Vec2 kBridgeTile = {material::kBridge.width, material::kBridge.height};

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
Sheet KerbSheet(const Block& block) {
  Sheet sheet = {material::kKerb.name};
  for (const Rim& kerb : block.outline.kerbs) {
    const size_t n = kerb.size();
    sheet.points.reserve(sheet.points.size() + 2 * n + 2);
    sheet.triangles.reserve(sheet.points.capacity());
    double along = 0;
    // Returns the top, which the foot follows.
    const auto add_post = [&](Vec3 p, Vec2 heading) {
      const Vec3 normal = CoarseNormal(At(-Left(Unit(heading)), 0));
      const double u = RoundToWhole(along * 16) / 16;
      const auto at = [&](double lift) { return At(p.xy(), Snap(p.z + lift)); };
      sheet.points.push_back({at(block.kerb_height), {u, 0}, kWhite, normal});
      sheet.points.push_back({at(-kKerbFooting), {u, 0.5}, kWhite, normal});
      return static_cast<uint32_t>(sheet.points.size() - 2);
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
        sheet.triangles.push_back({last, last + 1, top});
        sheet.triangles.push_back({top, last + 1, top + 1});
        last = top;
      }
      if (i == 0 || (sharp && i < n)) last = add_post(kerb[here], sharp ? out : in + out);
      along += Length(out) / material::kKerb.width;
      in = out;
    }
  }
  return sheet;
}

// Steep ground shows bare earth, and open country is patchy.
void Weather(Sheet& grass, bool open) {
  constexpr Key kPatches = Key().With("patches");
  for (Sheet::Point& p : grass.points) {
    const double bare = std::clamp((0.88 - p.normal.z) / 0.2, 0.0, 1.0);
    const double lush = open ? std::clamp(0.4 + Noise(kPatches, p.at.xy() / 330), 0.0, 1.0) : 0;
    const auto channel = [&](double in_patch, double when_bare) {
      return static_cast<uint8_t>(Lerp(Lerp(255, in_patch, lush), when_bare, bare)) | 3;
    };
    p.colour = {static_cast<uint8_t>(channel(165, 255)), static_cast<uint8_t>(channel(215, 150)),
                static_cast<uint8_t>(channel(185, 255)), 255};
  }
}

// Where the footpath ends above water.
Sheet ParapetSheet(const Block& block, const Terrain& terrain) {
  constexpr double kParapetHeight = 1;
  Sheet sheet = {material::kBridge.name};
  for (const Rim& rim : block.footpath.rims) {
    for (size_t i = 0; i < rim.size(); ++i) {
      const Vec3 a = rim[i];
      const Vec3 b = rim[Next(i, rim.size())];
      if (!IsWet(terrain, a.xy(), b.xy())) continue;
      const Vec3 up = {0, 0, kParapetHeight};
      const Vec3 in = At(Left(Unit(a.xy() - b.xy())) * 0.3, 0);
      sheet.AddWall(b + up, a + up, b.z - kDeckRecess, a.z - kDeckRecess, kBridgeTile);
      sheet.AddWall(a + in + up, b + in + up, a.z, b.z, kBridgeTile);
      const uint32_t first = sheet.points.size();
      for (const Vec3 p : {a + in, b + in, b, a}) sheet.Add(p + up, p.xy() / kBridgeTile.x);
      sheet.AddQuad(first, first + 1, first + 2, first + 3);
    }
  }
  sheet.Shade();
  return sheet;
}

}  // namespace

Sheet BankSheet(const Ground& ground, const Terrain& terrain) {
  Sheet sheet = {material::kBridge.name};
  for (const auto [from, to] : ground.banks()) {
    const Vec3 a = ground.points()[from];
    const Vec3 b = ground.points()[to];
    sheet.AddWall(a, b, terrain.WaterLevel(a.xy()) - 1, terrain.WaterLevel(b.xy()) - 1,
                  kBridgeTile);
  }
  sheet.Shade();
  return sheet;
}

std::vector<Sheet> BlockSheets(const Block& block, const Terrain& terrain, bool paved) {
  const Vec2 grain = Grain(block.outline.corners[0]);
  std::vector<Sheet> sheets;
  sheets.reserve(6);
  sheets.push_back(
      FlatSheet(material::kPaving, block.footpath.points, block.footpath.triangles, grain));
  sheets.back().Coarsen();
  sheets.push_back(KerbSheet(block));
  sheets.push_back(FlatSheet(paved ? material::kYard : material::kGrass, block.ground.points(),
                             block.ground.Triangles(), paved ? grain : Vec2{1, 0}));
  if (!paved) Weather(sheets.back(), block.outline.open);
  if (!block.wet.empty()) {
    sheets.push_back(DeckSheet(block.footpath, terrain));
    sheets.push_back(BankSheet(block.ground, terrain));
    sheets.push_back(ParapetSheet(block, terrain));
  }
  return sheets;
}

}  // namespace citygen
