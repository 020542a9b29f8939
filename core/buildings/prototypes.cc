// The shapes of the built-in trees and lamp. Each stands on the origin; the lamp leans east.

#include <array>

#include "core/buildings/props.h"
#include "core/geometry/portable_math.h"

namespace citygen {
namespace {

constexpr Colour kBark = {52, 36, 24, 255};
constexpr Colour kIron = {30, 34, 38, 255};

// One circle of a shape turned on a lathe.
struct Hoop {
  Vec3 centre;
  double radius;
  double light = 1;  // Foliage is darker below.
};

void Turn(std::initializer_list<Hoop> hoops, int sides, Colour colour, double roughness,
          SurfaceMesh& surface) {
  const Hoop* below = nullptr;
  uint32_t below_first = 0;
  for (const Hoop& hoop : hoops) {
    const uint32_t first = surface.points.size();
    const double twist = roughness > 0 ? 0.5 * (&hoop - hoops.begin()) : 0;
    for (int i = 0; i < (hoop.radius > 0 ? sides : 1); ++i) {
      const Key key = Key(surface.points.size()).With(colour[0]);
      const double radius = key.Deviate(hoop.radius, roughness);
      const double lift = hoop.radius * roughness * key.With("lift").Uniform(-0.3, 0.3);
      Colour shade = colour;
      for (size_t c = 0; c < 3; ++c) shade[c] *= key.With("light").Deviate(hoop.light, roughness);
      surface.Add(hoop.centre + At(Direction(2 * kPi * (i + twist) / sides) * radius, lift), {},
                  shade);
    }
    for (int i = 0; below != nullptr && i < sides; ++i) {
      const auto lower = [&](int k) { return below_first + (below->radius > 0 ? k % sides : 0); };
      const auto upper = [&](int k) { return first + (hoop.radius > 0 ? k % sides : 0); };
      if (below->radius > 0) surface.triangles.push_back({lower(i), lower(i + 1), upper(i)});
      if (hoop.radius > 0) surface.triangles.push_back({lower(i + 1), upper(i + 1), upper(i)});
    }
    below = &hoop;
    below_first = first;
  }
}

void AddCrown(Vec3 centre, double radius, double height, int sides, Colour leaf,
              SurfaceMesh& surface) {
  const auto at = [&](double share) { return centre + Vec3{0, 0, share * height}; };
  Turn({{at(-0.5), 0, 0.45},
        {at(-0.24), radius, 0.7},
        {at(0.22), 0.85 * radius, 1.05},
        {at(0.5), 0, 1.3}},
       sides, leaf, 0.35, surface);
}

SurfaceMesh Broadleaf(double radius, double height, Colour leaf) {
  SurfaceMesh surface = {material::kDetail.name};
  Turn({{{0, 0, -0.6}, 0.3}, {{0, 0, 0.55 * height}, 0.16}}, 4, kBark, 0, surface);
  AddCrown({0, 0, 0.69 * height}, radius, 0.62 * height, 7, leaf, surface);
  AddCrown({0.62 * radius, 0.2 * radius, 0.54 * height}, 0.62 * radius, 0.36 * height, 5, leaf,
           surface);
  AddCrown({-0.45 * radius, -0.45 * radius, 0.58 * height}, 0.66 * radius, 0.38 * height, 5, leaf,
           surface);
  return surface;
}

SurfaceMesh Fir() {
  constexpr Colour kNeedles = {16, 44, 22, 255};
  SurfaceMesh surface = {material::kDetail.name};
  Turn({{{0, 0, -0.6}, 0.25}, {{0, 0, 3}, 0.18}}, 4, kBark, 0, surface);
  for (const auto& [foot, radius] : {std::pair(1.8, 2.7), {4.6, 2.1}, {7.4, 1.4}}) {
    Turn({{{0, 0, foot + 0.5}, 0, 0.4}, {{0, 0, foot}, radius, 0.9}, {{0, 0, foot + 5}, 0, 1.4}}, 6,
         kNeedles, 0.2, surface);
  }
  return surface;
}

SurfaceMesh Lamp() {
  SurfaceMesh surface = {material::kDetail.name};
  Turn({{{0, 0, -0.3}, 0.1}, {{0, 0, 6.4}, 0.06}, {{1.2, 0, 7}, 0.06}}, 4, kIron, 0, surface);
  Turn({{{1.3, 0, 6.75}, 0, 7}, {{1.3, 0, 6.92}, 0.32, 2}, {{1.3, 0, 7.1}, 0}}, 4,
       {34, 34, 30, 255}, 0, surface);
  return surface;
}

std::shared_ptr<const Prototype> Finished(std::string name, SurfaceMesh surface) {
  Prototype prototype = {std::move(name)};
  for (const SurfaceMesh::Point& p : surface.points) {
    prototype.radius = std::max<float>(prototype.radius, Length(p.at.xy()));
    prototype.height = std::max<float>(prototype.height, p.at.z);
  }
  surface.Shade();
  MeshBuilder mesh({0, 0, 0});
  mesh.Add(surface);
  prototype.parts = std::move(mesh).Finish().parts;
  return std::make_shared<Prototype>(std::move(prototype));
}

}  // namespace

const std::shared_ptr<const Prototype>& PrototypeOf(PropKind kind) {
  static const std::array prototypes = {Finished("lime", Broadleaf(2.9, 10.5, {44, 86, 22, 255})),
                                        Finished("oak", Broadleaf(3.7, 9.5, {28, 62, 18, 255})),
                                        Finished("maple", Broadleaf(3.1, 8.5, {66, 88, 20, 255})),
                                        Finished("fir", Fir()), Finished("lamp", Lamp())};
  return prototypes[static_cast<size_t>(kind)];
}

}  // namespace citygen
