#include "core/endless/preset_field.h"

#include "core/geometry/noise.h"
#include "core/geometry/predicates.h"
#include "core/terrain/probes.h"

namespace citygen {
namespace {

constexpr double kSteepDistrict = 0.075;
constexpr double kSlopeReach = 120;  // Metres.

struct Town {
  Vec2 centre;
  double radius = 0;  // Where its suburbs begin.

  double Remoteness(Vec2 p) const { return Distance(p, centre) / radius; }
};

Town NearestTown(Key key, double spacing, Vec2 p) {
  Town nearest = {{}, 0.42 * spacing};
  for (const double across : {-1, 0, 1}) {
    for (const double up : {-1, 0, 1}) {
      const Vec2 square = {RoundToWhole(p.x / spacing) + across, RoundToWhole(p.y / spacing) + up};
      if (square == Vec2{}) continue;
      const Key own = key.With(square);
      const Vec2 centre =
          (square + Vec2{own.With("x").Uniform(-0.3, 0.3), own.With("y").Uniform(-0.3, 0.3)}) *
          spacing;
      const Town town = {{RoundToWhole(centre.x), RoundToWhole(centre.y)},
                         own.With("radius").Uniform(0.22, 0.42) * spacing};
      if (town.Remoteness(p) < nearest.Remoteness(p)) nearest = town;
    }
  }
  return nearest;
}

}  // namespace

v1::CellParams ParamsAt(Key key, double centre_spacing, const Terrain& terrain, Vec2 p) {
  const Town town = NearestTown(key.With("towns"), centre_spacing, p);
  // With so many features from one town to the next.
  const auto field = [&](Key name, double features) {
    return Noise(name, Rotate(p, {0.96, 0.28}) * (features / centre_spacing) + Vec2{0.41, 0.23});
  };
  const double remoteness = town.Remoteness(p) * (1 + 0.3 * field(key.With("edge"), 4));
  const double quarter = field(key.With("quarter"), 5);
  const double chance = key.With(p).Uniform();
  const auto preset = [&] {
    if (remoteness < 0.25) return "downtown";
    if (remoteness < 0.42) return "manhattan";
    if (chance < 0.04 || (remoteness > 0.9 && field(key.With("parks"), 3) > 0.42)) return "park";
    if (remoteness < 0.72)
      return quarter > 0.25 ? "old_town" : chance > 0.88 ? "radial" : "european";
    if (Length(Gradient(terrain, p, kSlopeReach)) > kSteepDistrict) return "hillside";
    if (field(key.With("industry"), 2.5) > 0.36) return "industrial";
    return remoteness + quarter < 0.95 ? "terraces" : "suburbia";
  };
  v1::CellParams params;
  params.set_base_preset(preset());
  if (params.base_preset() == "downtown") {
    v1::BuildingParams& buildings = *params.mutable_buildings();
    buildings.set_centre_x(town.centre.x + 0.0);
    buildings.set_centre_y(town.centre.y + 0.0);
    buildings.set_falloff_radius(std::floor(0.25 * town.radius));
  }
  return params;
}

}  // namespace citygen
