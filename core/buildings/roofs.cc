#include "core/buildings/roofs.h"

#include "core/geometry/predicates.h"
#include "core/streets/road_mesh.h"

namespace citygen {
namespace {

using Face = absl::InlinedVector<Vec3, 8>;

// Moves each corner along its bisector, so that the edges move in by `distance`.
Convex Shrunk(const Convex& ring, double distance) {
  Convex shrunk;
  for (size_t i = 0; i < ring.size(); ++i) {
    const Vec2 in = Unit(ring[i] - ring[Previous(i, ring.size())]);
    const Vec2 out = Unit(ring[Next(i, ring.size())] - ring[i]);
    shrunk.push_back(ring[i] + Left(in + out) * (distance / std::max(0.3, 1 + Dot(in, out))));
  }
  return shrunk;
}

class Roofer {
 public:
  Roofer(const Building& building, const Mass& mass, MeshBuilder& mesh)
      : building_(building), mass_(mass), top_(mass.eaves + mass.rise), mesh_(mesh) {}

  void Deck(const Convex& ring, double z) {
    if (ring.size() <= 4 || IsConvex(ring)) {
      const MaterialSpec& roof = material::kFlatRoof;
      return mesh_.AddDeck(roof.name, ring, z, {roof.width, roof.height}, building_.roof_tint);
    }
    Face face;
    for (const Vec2 p : ring) face.push_back(At(Snap(p), z));
    std::vector<DirectedEdge> edges;
    AddRingEdges(0, ring.size(), edges);
    SurfaceMesh surface = FlatSurface(material::kFlatRoof, face,
                                      Triangulation(face, edges).Inside(), Unit(ring[1] - ring[0]));
    for (SurfaceMesh::Point& p : surface.points) p.colour = building_.roof_tint;
    mesh_.Add(surface);
  }

  // The inner side slopes, which shows the parapet's thickness with one face.
  void Parapet() {
    Deck(mass_.plan, mass_.eaves);
    Skirt(mass_.plan, top_, Shrunk(mass_.plan, 0.55), mass_.eaves, material::kBlankWall,
          building_.trim_tint);
  }

  void Mansard() {
    const Vec2 centre = Centroid(mass_.plan);
    const double scale = std::clamp(1 - 5.5 / std::sqrt(Area(mass_.plan)), 0.2, 0.85);
    Convex crown;
    for (const Vec2 p : mass_.plan) crown.push_back(Lerp(centre, p, scale));
    Skirt(mass_.plan, mass_.eaves, crown, top_, *building_.roofing, building_.roof_tint);
    Deck(crown, top_);
  }

  void Ridged(bool hipped) {
    const Convex& wall = mass_.plan;
    const Convex edge = Shrunk(wall, -mass_.overhang);
    const double span = Distance(wall[1], wall[2]);
    const double drip = mass_.eaves - mass_.rise * mass_.overhang / (span / 2);
    Vec3 left = At(Lerp(edge[0], edge[3], 0.5), top_);
    Vec3 right = At(Lerp(edge[1], edge[2], 0.5), top_);
    const std::array<Vec3, 4> e = {At(edge[0], drip), At(edge[1], drip), At(edge[2], drip),
                                   At(edge[3], drip)};
    if (hipped) {
      const double share = std::min(0.45, (span / 2 + mass_.overhang) / Length(right - left));
      std::tie(left, right) = std::pair(Lerp(left, right, share), Lerp(right, left, share));
      Slope({e[1], e[2], right});
      Slope({e[3], e[0], left});
    } else {
      Gable(wall[1], wall[2], 0.5);
      Gable(wall[3], wall[0], 0.5);
    }
    Slope({e[0], e[1], right, left});
    Slope({e[2], e[3], left, right});
  }

  void Sawtooth() {
    constexpr double kToothWidth = 7;
    const Convex& p = mass_.plan;
    const int teeth = std::max(2, static_cast<int>(Distance(p[0], p[1]) / kToothWidth));
    for (int i = 0; i < teeth; ++i) {
      const double from = static_cast<double>(i) / teeth;
      const double to = (i + 1.0) / teeth;
      const std::array q = {Lerp(p[0], p[1], from), Lerp(p[0], p[1], to), Lerp(p[3], p[2], to),
                            Lerp(p[3], p[2], from)};
      Slope({At(q[3], mass_.eaves), At(q[0], mass_.eaves), At(q[1], top_), At(q[2], top_)});
      Gable(q[0], q[1], 1);
      Gable(q[2], q[3], 0);
      constexpr Colour kGlazing = {52, 72, 92, 255};
      Add(material::kBlankWall,
          {At(q[1], mass_.eaves), At(q[2], mass_.eaves), At(q[2], top_), At(q[1], top_)}, kGlazing);
    }
  }

 private:
  void Add(const MaterialSpec& material, const Face& face, Colour tint) {
    mesh_.AddFace(material.name, face, {material.width, material.height}, tint);
  }

  // An overhanging slope is also seen from below.
  void Slope(Face face) {
    Add(*building_.roofing, face, building_.roof_tint);
    if (mass_.overhang == 0) return;
    constexpr double kThickness = 0.1;
    std::ranges::reverse(face);
    for (Vec3& p : face) p.z -= kThickness;
    Add(material::kDetail, face, {120, 112, 102, 255});
  }

  void Gable(Vec2 a, Vec2 b, double peak) {
    Add(material::kBlankWall, {At(a, mass_.eaves), At(b, mass_.eaves), At(Lerp(a, b, peak), top_)},
        building_.trim_tint);
  }

  void Skirt(const Convex& outer, double outer_z, const Convex& inner, double inner_z,
             const MaterialSpec& material, Colour tint) {
    for (size_t i = 0; i < outer.size(); ++i) {
      const size_t j = Next(i, outer.size());
      Face face = {At(outer[i], outer_z), At(outer[j], outer_z), At(inner[j], inner_z)};
      // A short edge may have shrunk to nothing.
      if (Dot(inner[j] - inner[i], outer[j] - outer[i]) > 0) face.push_back(At(inner[i], inner_z));
      Add(material, face, tint);
    }
  }

  const Building& building_;
  const Mass& mass_;
  double top_;
  MeshBuilder& mesh_;
};

}  // namespace

void AddRoof(const Building& building, const Mass& mass, MeshBuilder& mesh) {
  Roofer roofer(building, mass, mesh);
  switch (mass.roof) {
    case Roof::kFlat:
      return roofer.Deck(mass.plan, mass.eaves);
    case Roof::kParapet:
      return roofer.Parapet();
    case Roof::kGable:
    case Roof::kHip:
      return roofer.Ridged(mass.roof == Roof::kHip);
    case Roof::kMansard:
      return roofer.Mansard();
    case Roof::kSawtooth:
      return roofer.Sawtooth();
  }
}

}  // namespace citygen
