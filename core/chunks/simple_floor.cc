#include "core/chunks/simple_floor.h"

#include <algorithm>

#include "citygen/v1/params.pb.h"
#include "core/geometry/offset.h"
#include "core/geometry/ring_area.h"
#include "core/streets/road_mesh.h"
#include "core/streets/walk.h"

namespace citygen {
namespace {

// Metres by which an edge may stray: too little to cross a street.
constexpr double kExtrusionsTolerance = 0.4;
constexpr double kMassesTolerance = 1;

// An area, given by the loops round it.
class Loops {
 public:
  void Add(const Rim& rim) {
    AddRingEdges(points_.size(), rim.size(), edges_);
    points_.insert(points_.end(), rim.begin(), rim.end());
  }
  void Take(const std::vector<Rim>& rims) {
    for (const Rim& rim : rims) Add({rim.rbegin(), rim.rend()});
  }
  size_t size() const { return points_.size(); }
  PavedArea Fill() const {
    PavedArea area = {points_};
    area.triangles = TriangulateRings(area.points, edges_).triangulation.Inside();
    return area;
  }

 private:
  std::vector<Vec3> points_;
  std::vector<DirectedEdge> edges_;
};

std::vector<Rim> Plainer(const std::vector<Rim>& rims, double tolerance) {
  std::vector<Rim> plainer;
  for (const Rim& rim : rims) {
    const Rim fewer = Simplified(rim, tolerance);
    const bool same_way = fewer.size() >= 3 && Area(Flattened(fewer)) * Area(Flattened(rim)) > 0;
    plainer.push_back(same_way ? fewer : rim);
  }
  return plainer;
}

void AddCentreLines(const FaceRecords& face, Loops& loops) {
  for (const std::vector<RoadSide>& sides : face.cell->face.walks) {
    Rim line;
    for (const RailPoint& point : CentreRail(face.boundary->Walk(sides))) line.push_back(point.at);
    loops.Add(line);
  }
}

SurfaceMesh PlainSurface(const MaterialSpec& material, std::span<const Vec3> points,
                         std::span<const Triangle> triangles) {
  SurfaceMesh surface = FlatSurface(material, points, triangles);
  surface.Coarsen(4);
  return surface;
}

// Grass that is as much darker as the trees, which are left out, would make it look.
SurfaceMesh WoodedSurface(const Ground& ground, double trees_per_hectare) {
  constexpr double kHectaresShaded = 0.01;  // By one tree.
  const double shade = std::min(0.6, trees_per_hectare * kHectaresShaded);
  const auto channel = [&](double under_trees) {
    return static_cast<uint8_t>(Lerp(255, under_trees, shade));
  };
  SurfaceMesh surface = PlainSurface(material::kGrass, ground.points(), ground.Triangles());
  for (SurfaceMesh::Point& p : surface.points)
    p.colour = {channel(40), channel(80), channel(70), 255};
  return surface;
}

}  // namespace

SimpleFloor MakeSimpleFloor(const FaceRecords& face, Lod lod, const Terrain& terrain) {
  const v1::CellParams& params = *face.cell->params;
  const bool footpaths = lod == Lod::kExtrusions;
  const double tolerance =
      footpaths ? std::min(kExtrusionsTolerance, params.blocks().footpath_width() / 3)
                : kMassesTolerance;
  SimpleFloor floor;
  Loops road;
  AddCentreLines(face, road);
  const size_t on_centre_lines = road.size();
  for (const BuiltBlock& built : face.blocks) {
    const Block& block = *built.block;
    const std::vector<Rim> inner = Plainer(block.footpath.rims, tolerance);
    if (footpaths) {
      const std::vector<Rim> kerbs = Plainer(block.outline.kerbs, tolerance);
      Loops footpath;
      for (const Rim& kerb : kerbs) footpath.Add(kerb);
      footpath.Take(inner);
      const PavedArea paving = footpath.Fill();
      floor.blocks.push_back(PlainSurface(material::kPaving, paving.points, paving.triangles));
      road.Take(kerbs);
    } else {
      road.Take(inner);
    }
    const Ground ground(inner, block.wet, terrain, block.kerb_height, GroundSpacing(lod));
    floor.blocks.push_back(IsPaved(params, built)
                               ? PlainSurface(material::kYard, ground.points(), ground.Triangles())
                               : WoodedSurface(ground, params.blocks().tree_density()));
    floor.blocks.push_back(BankSurface(ground, terrain));
  }

  const PavedArea paving = road.Fill();
  std::vector<Triangle> primary;
  std::vector<Triangle> secondary;
  for (const Triangle& triangle : paving.triangles) {
    (std::ranges::min(triangle) < on_centre_lines ? primary : secondary).push_back(triangle);
  }
  floor.primary_roads.push_back(PlainSurface(material::kAsphalt, paving.points, primary));
  floor.streets.push_back(PlainSurface(material::kAsphalt, paving.points, secondary));
  if (!face.boundary->water.empty()) {
    floor.primary_roads.push_back(DeckSurface(paving, terrain));
    floor.blocks.push_back(WaterSurface(face.boundary->water, terrain));
  }
  return floor;
}

}  // namespace citygen
