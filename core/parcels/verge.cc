#include "core/parcels/verge.h"

#include "citygen/v1/params.pb.h"
#include "core/base/assert.h"
#include "core/geometry/clip.h"
#include "core/parcels/footpath.h"

namespace citygen {
namespace {

Tile TileOf(const PavedArea& paving, const Triangle& t) {
  return Tile::At((paving.points[t[0]] + paving.points[t[1]] + paving.points[t[2]]).xy() / 3);
}

void ShareOut(const PavedArea& paving, PavedPart Verge::Share::*part,
              std::map<Tile, Verge::Share>& shares) {
  for (uint32_t strip = 0; strip < paving.strips.size(); ++strip) {
    (shares[TileOf(paving, paving.TrianglesOf(strip)[0])].*part).strips.push_back(strip);
  }
  for (uint32_t plate = 0; plate < paving.plate_ends.size(); ++plate) {
    const std::span<const Triangle> triangles = paving.TrianglesOfPlate(plate);
    if (!triangles.empty()) (shares[TileOf(paving, triangles[0])].*part).plates.push_back(plate);
  }
}

void AddFootpath(const BlockOutline& outline, const v1::BlockParams& params, Verge& verge) {
  std::vector<Ring> inside = RingsOf(InsideFootpath(outline, params.footpath_width()));
  if (outline.open) inside.erase(inside.begin());
  for (Ring& ring : inside) {
    Rim level(ring.size());
    std::ranges::transform(ring, level.begin(), [](Vec2 p) { return At(p, 0); });
    ring = Flattened(SplitAtTileEdges(level));
  }
  std::vector<Rim> kerbs;
  for (const Rim& kerb : outline.kerbs) verge.kerbs.Add(kerbs.emplace_back(SplitAtTileEdges(kerb)));

  PavedArea own = PaveFootpath(kerbs, inside, params.footpath_width(), params.footpath_height());
  PavedArea& all = verge.footpath;
  const uint32_t first = all.points.size();
  all.points.insert(all.points.end(), own.points.begin(), own.points.end());
  all.sound = all.sound && own.sound;
  for (const auto [a, b, c] : own.triangles) {
    const Triangle triangle = {first + a, first + b, first + c};
    verge.shares[TileOf(all, triangle)].footpath.push_back(triangle);
  }
  for (Rim& rim : own.rims) verge.footpath_rims.Add(std::move(rim));
}

}  // namespace

Verge MakeVerge(const Surroundings& surroundings, const Terrain& terrain,
                const v1::BlockParams& params) {
  CITYGEN_ASSERT(surroundings.horizon.has_value());
  Verge verge = {MakeBoundary(surroundings, terrain)};
  Kerbs kerbs = LayKerbs(verge.boundary, {}, params);
  verge.corners = std::move(kerbs.carriageway);
  ShareOut(verge.boundary.carriageway, &Verge::Share::road, verge.shares);
  ShareOut(verge.corners, &Verge::Share::corners, verge.shares);
  for (const BlockOutline& outline : kerbs.blocks) AddFootpath(outline, params, verge);
  if (!terrain.has_water()) return verge;
  for (const std::vector<RoadSide>& sides : surroundings.face->walks) {
    Rim line;
    for (const RailPoint& point : CentreRail(verge.boundary.Walk(sides))) {
      line.push_back(At(point.at.xy(), 0));
    }
    verge.centre_lines.Add(SplitAtTileEdges(line));
  }
  return verge;
}

size_t MemoryUsed(const Verge& verge) {
  constexpr size_t kBytesPerPoint = 120;  // With its triangles, strips and rims.
  return kBytesPerPoint * (verge.boundary.carriageway.points.size() + verge.corners.points.size() +
                           verge.footpath.points.size());
}

}  // namespace citygen
