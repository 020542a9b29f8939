#include "core/chunks/countryside_chunks.h"

#include "core/geometry/predicates.h"
#include "core/materials/catalog.h"
#include "core/parcels/footpath.h"

namespace citygen {
namespace {

// Only these triangles, with only their points.
PavedArea Only(std::vector<Triangle> triangles, const PavedArea& paving) {
  PavedArea part = {{}, std::move(triangles)};
  for (const uint32_t point : NumberByFirstUse(part.triangles, paving.points.size())) {
    part.points.push_back(paving.points[point]);
  }
  return part;
}

void AddRoadPart(const ChunkSlot& slot, const PavedArea& paving, const PavedPart& part, Key whole,
                 const Terrain& terrain, ChunkSetBuilder& chunks) {
  if (part.strips.empty() && part.plates.empty()) return;
  chunks.AddSurfaces(slot, KeyOf(paving, part).value_or(whole), [&paving, &part, &terrain] {
    std::vector<SurfaceMesh> surfaces = CarriagewaySurfaces(paving, part, {});
    if (!terrain.has_water()) return surfaces;
    std::vector<Triangle> all;
    for (const uint32_t i : part.strips)
      std::ranges::copy(paving.TrianglesOf(i), std::back_inserter(all));
    for (const uint32_t i : part.plates) {
      std::ranges::copy(paving.TrianglesOfPlate(i), std::back_inserter(all));
    }
    surfaces.push_back(DeckSurface(Only(std::move(all), paving), terrain));
    return surfaces;
  });
}

// Each edge by itself, so that no texture depends on how far it is round the city.
SurfaceMesh KerbWalls(std::span<const TiledRings::Edge> edges, double height) {
  SurfaceMesh surface = {material::kKerb.name};
  for (const auto& [a, b] : edges) {
    const Vec3 normal = CoarseNormal(At(-Left(Unit(b.xy() - a.xy())), 0));
    const double u = RoundToWhole(Distance(a.xy(), b.xy()) / material::kKerb.width * 16) / 16;
    const auto add = [&](Vec3 p, double lift, Vec2 uv) {
      surface.points.push_back({At(p.xy(), Snap(p.z + lift)), uv, kWhite, normal});
    };
    const uint32_t first = surface.points.size();
    add(a, height, {0, 0});
    add(a, -kKerbFooting, {0, 0.5});
    add(b, -kKerbFooting, {u, 0.5});
    add(b, height, {u, 0});
    surface.AddQuad(first, first + 1, first + 2, first + 3);
  }
  return surface;
}

}  // namespace

void AddOpenLand(Tile tile, const TileRecords& records, const Terrain& terrain,
                 ChunkSetBuilder& chunks) {
  chunks.AddSurfaces({v1::LAYER_TERRAIN, tile.x, tile.y}, records.land.key,
                     [&] { return OpenLandSurfaces(*records.land, terrain); });
  if (!records.trees.value || records.trees->empty()) return;
  chunks.AddThing({v1::LAYER_DETAILS, tile.x, tile.y}, records.trees.key, [&](MeshBuilder& mesh) {
    for (const Prop& tree : *records.trees) AddProp(tree, mesh);
  });
}

void AddVerge(Tile tile, const Cached<Verge>& verge, double kerb_height, const Terrain& terrain,
              ChunkSetBuilder& chunks) {
  PavedArea footpath;
  if (const auto share = verge->shares.find(tile); share != verge->shares.end()) {
    const ChunkSlot roads = {v1::LAYER_PRIMARY_ROADS, tile.x, tile.y};
    AddRoadPart(roads, verge->boundary.carriageway, share->second.road, verge.key, terrain, chunks);
    AddRoadPart(roads, verge->corners, share->second.corners, verge.key, terrain, chunks);
    footpath = Only(share->second.footpath, verge->footpath);
  }
  std::vector<TiledRings::Edge> kerbs = verge->kerbs.EdgesIn(tile);
  std::vector<TiledRings::Edge> rims = verge->footpath_rims.EdgesIn(tile);
  if (footpath.triangles.empty() && kerbs.empty() && rims.empty()) return;
  const Key key = Key()
                      .WithArray(footpath.points)
                      .WithArray(footpath.triangles)
                      .WithArray(kerbs)
                      .WithArray(rims)
                      .With(kerb_height);
  chunks.AddThing({v1::LAYER_TERRAIN, tile.x, tile.y}, key,
                  [footpath = std::move(footpath), kerbs = std::move(kerbs), rims = std::move(rims),
                   kerb_height, &terrain](MeshBuilder& mesh) {
                    SurfaceMesh top =
                        FlatSurface(material::kPaving, footpath.points, footpath.triangles);
                    top.Coarsen();
                    mesh.Add(top);
                    mesh.Add(KerbWalls(kerbs, kerb_height));
                    if (!terrain.has_water()) return;
                    mesh.Add(DeckSurface(footpath, terrain));
                    SurfaceMesh parapets = {material::kBridge.name};
                    for (const auto& [a, b] : rims) AddParapet(a, b, terrain, parapets);
                    parapets.Shade();
                    mesh.Add(parapets);
                  });
}

}  // namespace citygen
