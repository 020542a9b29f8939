#include "core/chunks/simple_buildings.h"

#include <algorithm>

#include "core/buildings/roofs.h"
#include "core/geometry/clip.h"
#include "core/geometry/offset.h"
#include "core/geometry/predicates.h"
#include "core/geometry/ring_index.h"
#include "core/streets/road_mesh.h"

namespace citygen {
namespace {

// Metres below a base. Coarse ground strays from the true one by less.
constexpr double kCellar = 6;

const MaterialSpec& WallsOf(const Building& building) {
  return building.facade && !building.model ? *building.facade : material::kBlankWall;
}

const MaterialSpec& RoofingOf(const Building& building) {
  return building.roofing && !building.model ? *building.roofing : material::kFlatRoof;
}

void AddPrism(const Building& building, const Convex& plan, double foot, double top, bool pitched,
              MeshBuilder& mesh) {
  const MaterialSpec& tile = WallsOf(building);
  // Whole storeys are counted down from the top, where a cut window would show.
  const double storey = tile.height / tile.storeys;
  const double storeys = std::ceil((top - foot) / storey);
  for (size_t i = 0; i < plan.size(); ++i) {
    const Vec2 a = plan[i];
    const Vec2 b = plan[Next(i, plan.size())];
    const double bays = std::max(1.0, RoundToWhole(Distance(a, b) * tile.bays / tile.width));
    mesh.AddWall(tile.name, a, b, top - storeys * storey, top, {0, 0},
                 {bays / tile.bays, -storeys / tile.storeys}, building.wall_tint);
  }
  if (!pitched) return AddRoof(building, {plan, foot, top}, mesh);
  const MaterialSpec& roof = RoofingOf(building);
  mesh.AddDeck(roof.name, plan, top, {roof.width, roof.height}, building.roof_tint);
}

void AddMassPrism(const Building& building, const Mass& mass, double foot, MeshBuilder& mesh) {
  const bool pitched = mass.roof != Roof::kFlat && mass.roof != Roof::kParapet;
  AddPrism(building, mass.plan, foot, mass.eaves + mass.rise / 2, pitched, mesh);
}

void AddPrisms(const Building& building, MeshBuilder& mesh) {
  if (building.model) {
    return AddPrism(building, building.body.plan, building.base - kCellar, building.top, false,
                    mesh);
  }
  AddMassPrism(building, building.body, building.base - kCellar, mesh);
  for (const Mass& mass : building.upper) AddMassPrism(building, mass, mass.foot, mesh);
}

// Towers make the skyline, which shows from further away than anything else.
bool IsTower(const Building& building) {
  constexpr double kLowestTower = 70;  // Metres.
  return building.top - building.floor > kLowestTower;
}

// Metres from its floor to half way up its roof. Of a tower, only the podium counts.
double MassHeight(const Building& building) {
  constexpr double kHighestPodium = 20;
  const Mass& body = building.body;
  const double top = building.model ? building.top : body.eaves + body.rise / 2;
  return std::min(top - building.floor, IsTower(building) ? kHighestPodium : kInfinity);
}

// What the buildings of a block have on average, by the ground that each covers.
struct Bulk {
  double area = 0;
  double height = 0;
  double setback = 0;  // From the kerb.
  const Building* largest = nullptr;
};

Bulk BulkOf(const Polygon& kerbs, std::span<const Building> buildings) {
  constexpr double kDeepestGarden = 20;  // Metres, with the footpath.
  const RingIndex edge(kerbs);
  Bulk bulk;
  double largest = 0;
  for (const Building& building : buildings) {
    const Convex& plan = building.body.plan;
    const double area = Area(plan);
    const Vec2 door = Lerp(plan[0], plan[1], 0.5);
    const auto foot = edge.Nearest(door, kDeepestGarden);
    bulk.area += area;
    bulk.height += area * MassHeight(building);
    bulk.setback += area * (foot ? Distance(foot->point(), door) : kDeepestGarden);
    if (area > largest) largest = area, bulk.largest = &building;
  }
  bulk.height /= bulk.area;
  bulk.setback /= bulk.area;
  return bulk;
}

std::vector<Ring> PlainRings(std::span<const Polygon> polygons) {
  constexpr double kTolerance = 1.5;  // Metres.
  constexpr double kSmallest = 40;    // Square metres.
  std::vector<Ring> rings;
  for (const Ring& ring : RingsOf(polygons)) {
    Ring fewer = Simplified(ring, kTolerance);
    if (fewer.size() >= 3 && std::abs(Area(fewer)) > kSmallest) rings.push_back(std::move(fewer));
  }
  return rings;
}

// A mass lacks the shadows that its buildings cast on each other.
Colour Shadowed(Colour colour) {
  for (uint8_t& channel : std::span(colour).first(3)) channel -= channel / 4;
  return colour;
}

// Its roof follows the lie of the land.
void AddBand(std::span<const Ring> rings, double height, const Block& block,
             const Building& typical, MeshBuilder& mesh) {
  const MaterialSpec& tile = WallsOf(typical);
  std::vector<Vec3> points;
  std::vector<DirectedEdge> edges;
  int hint = 0;
  for (const Ring& ring : rings) {
    AddRingEdges(points.size(), ring.size(), edges);
    for (const Vec2 p : ring) {
      const double ground = block.ground.HeightAt(p, hint).value_or(block.outline.kerbs[0][0].z);
      points.push_back(At(p, RoundToWhole(ground + height)));
    }
  }
  SurfaceMesh walls = {tile.name};
  for (const auto [from, to] : edges) {
    const double foot = std::min(points[from].z, points[to].z) - std::ceil(height) - 2 * kCellar;
    walls.AddWall(points[from], points[to], foot, foot, {tile.width, tile.height});
  }
  walls.Shade();
  SurfaceMesh roof = FlatSurface(RoofingOf(typical), points, Triangulation(points, edges).Inside());
  for (SurfaceMesh::Point& p : walls.points) p.colour = Shadowed(typical.wall_tint);
  for (SurfaceMesh::Point& p : roof.points) p.colour = Shadowed(typical.roof_tint);
  for (SurfaceMesh* surface : {&walls, &roof}) {
    surface->Coarsen(4);
    mesh.Add(*surface);
  }
}

}  // namespace

void AddExtrusion(const Building& building, MeshBuilder& mesh) {
  AddPrisms(building, mesh);
  mesh.EndBuilding(building.id);
}

void AddBlockMass(const Block& block, std::span<const Building> buildings, const Building& typical,
                  MeshBuilder& mesh) {
  // In metres. A thinner band would be a wall, not a row of buildings.
  constexpr double kLeastDepth = 7;
  constexpr double kTooSparse = 2;
  if (buildings.empty()) return;
  for (const Building& building : buildings) {
    if (IsTower(building)) AddPrisms(building, mesh);
  }
  std::vector<Ring> parcels;
  double frontage = 0;
  for (const Parcel& parcel : block.parcels) {
    parcels.push_back(parcel.ring);
    for (size_t i = 0; i < parcel.ring.size(); ++i) {
      if (parcel.frontage[i] == Frontage::kNone) continue;
      frontage += Distance(parcel.ring[i], parcel.ring[Next(i, parcel.ring.size())]);
    }
  }
  const Polygon& kerbs = block.outline.corners;
  const Bulk bulk = BulkOf(kerbs, buildings);
  // Corners are counted from both streets, so a band needs more depth than this for the area.
  const double depth = bulk.area / std::max(frontage, 1.0);
  std::vector<Polygon> behind_fronts = Inset(kerbs, std::max(bulk.setback, 0.1));
  if (!block.wet.empty()) behind_fronts = Intersect(RingsOf(behind_fronts), parcels);
  const std::vector<Ring> outer = PlainRings(behind_fronts);
  if (depth < kTooSparse || outer.empty()) {
    const Building& one = *bulk.largest;
    if (!IsTower(one)) AddPrisms(one, mesh);
    return;
  }
  const std::vector<Ring> yards =
      PlainRings(Inset(kerbs, bulk.setback + std::max(kLeastDepth, 1.5 * depth)));
  AddBand(RingsOf(Subtract(outer, yards)), bulk.height, block, typical, mesh);
}

}  // namespace citygen
