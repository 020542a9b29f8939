#include "core/buildings/props.h"

#include "citygen/v1/params.pb.h"
#include "core/geometry/box_grid.h"
#include "core/geometry/clip.h"
#include "core/geometry/noise.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"
#include "core/streets/rim_index.h"

namespace citygen {
namespace {

constexpr double kMostTrees = 20000;  // In one block; a larger one is planted more thinly.
constexpr double kFromKerb = 0.6;     // Metres.
constexpr double kFromCorner = 7;
constexpr double kFromWall = 2.2;

Prop Tree(PropKind kind, Vec3 at, double size, Key key) {
  return {kind, At(Snap(at.xy()), Snap(at.z)), key.With("yaw").Below(16) * (kPi / 8),
          size * (0.75 + key.With("size").Below(8) / 14.0)};
}

// How trees gather into groves and clearings.
struct Woods {
  double grove_size;  // Metres.
  double contrast;
  double tree_size;
};

double TreeSpacing(double per_hectare) {
  return std::sqrt(1e4 / (2 * std::max(0.01, per_hectare)));
}

// One candidate in each square of a grid that lies in `area`.
template <typename IsTaken>
void PlantWoods(const Ground& ground, std::span<const Ring> area, double spacing,
                const Woods& woods, Key seed, IsTaken is_taken, std::vector<Prop>& props) {
  int hint = 0;
  for (const Vec2 square : GridInside(area, spacing)) {
    const Key key = seed.With(square);
    const double grove = Noise(seed, square / woods.grove_size);
    if (!key.Chance(0.5 + woods.contrast * grove)) continue;
    const Vec2 p =
        square +
        Vec2{key.With("x").Uniform(-0.45, 0.45), key.With("y").Uniform(-0.45, 0.45)} * spacing;
    if (is_taken(p)) continue;
    const std::optional<double> z = ground.HeightAt(p, hint);
    if (!z) continue;
    const bool fir =
        key.With("fir").Chance(0.12 + Noise(seed.With("firs"), p / (2 * woods.grove_size)));
    const auto kind = fir ? PropKind::kFir : static_cast<PropKind>(key.With("kind").Below(3));
    props.push_back(Tree(kind, At(p, *z), woods.tree_size, key));
  }
}

class Planter {
 public:
  Planter(const Block& block, std::span<const Building> buildings, Key key)
      : block_(block),
        buildings_(buildings),
        key_(key),
        grid_(Bounds(block.outline.corners[0]), 32) {
    for (const Building& building : buildings)
      grid_.Add(Bounds(building.body.plan).Grown(kFromWall));
  }

  void PlantGround(double per_hectare) {
    const double area = Area(block_.outline.corners);
    double spacing = TreeSpacing(per_hectare);
    while (area > 2 * kMostTrees * spacing * spacing) spacing *= 2;
    PlantWoods(
        block_.ground, block_.outline.corners, spacing, {70, 1.2, buildings_.empty() ? 1.25 : 0.9},
        key_, [this](Vec2 p) { return IsNearBuilding(p); }, props_);
  }

  // Calls `place` at even intervals along each kerb, from corner to corner. `phase` is where in its
  // interval each stands.
  template <typename Place>
  void AlongKerbs(double spacing, double phase, Place place) {
    const RimIndex index(block_.outline.kerbs);
    for (size_t r = 0; r < block_.outline.corners.size(); ++r) {
      const Ring& ring = block_.outline.corners[r];
      const size_t n = ring.size();
      double next = 0;
      for (size_t i = 0; i < n; ++i) {
        const Vec2 along = Unit(ring[Next(i, n)] - ring[i]);
        const double length = Distance(ring[i], ring[Next(i, n)]);
        if (Dot(Unit(ring[i] - ring[Previous(i, n)]), along) < 0.85)
          next = kFromCorner + phase * spacing;
        const bool ends = Dot(Unit(ring[Next(Next(i, n), n)] - ring[Next(i, n)]), along) < 0.85;
        for (; next < length - (ends ? kFromCorner : 0); next += spacing) {
          const Vec2 p = Snap(ring[i] + along * std::max(0.0, next) + Left(along) * kFromKerb);
          const auto foot = index.Nearest(p, kFromKerb + 0.1);
          if (!foot || foot->distance < kFromKerb - 0.1 ||
              Orient(foot->edge->a, foot->edge->b, p) <= 0) {
            continue;
          }
          place(At(p, Snap(index.HeightAt(*foot) + block_.kerb_height)), along);
        }
        next -= length;
      }
    }
  }

  void PlantAvenues(double spacing) {
    const auto kind = static_cast<PropKind>(key_.With("avenue").Below(3));
    AlongKerbs(spacing, 0.3, [&](Vec3 at, Vec2) {
      if (Contains(block_.wet, at.xy()) || IsNearBuilding(at.xy())) return;
      props_.push_back(Tree(kind, at, 0.62, key_.With(at.xy())));
    });
  }

  void PutUpLamps(double spacing) {
    AlongKerbs(spacing, 0, [&](Vec3 at, Vec2 along) {
      props_.push_back({PropKind::kLamp, at, Snap(Angle(-Left(along))), 1});
    });
  }

  std::vector<Prop> Finish() && { return std::move(props_); }

 private:
  bool IsNearBuilding(Vec2 p) const {
    bool near = false;
    grid_.Near({p, p}, [&](uint32_t number) {
      const Convex& plan = buildings_[number].body.plan;
      near = near || Contains(plan, p);
      for (size_t i = 0; !near && i < plan.size(); ++i) {
        near = DistanceToSegment(plan[i], plan[Next(i, plan.size())], p) < kFromWall;
      }
    });
    return near;
  }

  const Block& block_;
  std::span<const Building> buildings_;
  Key key_;
  BoxGrid grid_;  // Of the buildings.
  std::vector<Prop> props_;
};

}  // namespace

std::vector<Prop> PlaceProps(const Block& block, std::span<const Building> buildings,
                             const v1::BlockParams& params, Key key) {
  constexpr double kClosest = 4;  // Metres between things in a row.
  if (params.tree_density() + params.avenue_tree_spacing() + params.lamp_spacing() == 0) return {};
  Planter planter(block, buildings, key);
  if (params.tree_density() > 0) planter.PlantGround(params.tree_density());
  if (params.avenue_tree_spacing() > 0) {
    planter.PlantAvenues(std::max(kClosest, params.avenue_tree_spacing()));
  }
  if (params.lamp_spacing() > 0) planter.PutUpLamps(std::max(kClosest, params.lamp_spacing()));
  return std::move(planter).Finish();
}

std::vector<Prop> PlantOpenLand(Tile tile, const Ground& ground, double per_hectare, Key key) {
  std::vector<Prop> trees;
  if (per_hectare == 0) return trees;
  const double spacing = TreeSpacing(per_hectare);
  // A tree strays from its square, perhaps from one in the next tile.
  const Ring squares = RingOf(tile.bounds().Grown(spacing / 2));
  PlantWoods(
      ground, {&squares, 1}, spacing, {260, 4, 1.25}, key,
      [&](Vec2 p) { return Tile::At(Snap(p)) != tile; }, trees);
  return trees;
}

}  // namespace citygen
