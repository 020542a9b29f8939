#include "core/terrain/water.h"

#include "core/terrain/regions.h"
#include "core/terrain/relax.h"

namespace citygen {
namespace {

// In metres, and metres per metre.
constexpr double kDepth = 4;
constexpr double kBedSlope = 0.25;
constexpr double kBankSlope = 0.1;
constexpr double kDikeHeight = 0.8;
constexpr double kDikeWidth = 30;
// A bank steepens, and the back of a dike falls away, until each meets the land.
constexpr double kSteepening = 0.001;
// The share of a shore that may be lower than its water: not none, or one pit would drain a lake.
constexpr double kLowShore = 0.05;

class Sea final : public Terrain {
 public:
  Sea(std::shared_ptr<const Terrain> land, double level) : land_(std::move(land)), level_(level) {}

  double Height(Vec2 p) const override { return land_->Height(p); }
  bool has_water() const override { return true; }
  double WaterLevel(Vec2) const override { return level_; }
  size_t MemoryUsed() const override { return land_->MemoryUsed(); }
  Key key() const override { return land_->key().With("sea").With(level_); }

 private:
  std::shared_ptr<const Terrain> land_;
  double level_;
};

// Level across each body and its shore, and continuous from one to the next.
Field FindLevels(const Terrain& land, const Field& distances) {
  Marks wet = {distances.grid.width};
  for (const float distance : distances.grid.values) wet.set.push_back(distance < 0);
  const Regions bodies = FindRegions(wet);
  std::vector<std::vector<float>> shores(bodies.sizes.size());
  for (size_t i = 0; i < wet.set.size(); ++i) {
    if (!wet.set[i] || distances.grid.values[i] < -1.5 * distances.spacing) continue;
    shores[bodies.labels[i]].push_back(
        static_cast<float>(land.Height(distances.ToPlan(wet.Position(i)))));
  }
  for (std::vector<float>& shore : shores) std::ranges::sort(shore);
  const std::vector<int32_t> nearest = FindNearest(wet);
  Field levels = distances;
  for (size_t i = 0; i < nearest.size(); ++i) {
    const std::vector<float>& shore = shores[bodies.labels[nearest[i]]];
    const bool near = distances.grid.values[i] < 3 * distances.spacing && !shore.empty();
    levels.grid.values[i] =
        near ? shore[static_cast<size_t>(kLowShore * static_cast<double>(shore.size()))] : kVoid;
  }
  FillVoids(levels.grid);
  return levels;
}

class Lakes final : public Terrain {
 public:
  Lakes(std::shared_ptr<const Terrain> land, Field distances, Field levels)
      : land_(std::move(land)),
        distances_(std::move(distances)),
        levels_(std::move(levels)),
        key_(land_->key().With(distances_.key()).With(levels_.key())) {}

  double Height(Vec2 p) const override { return Ground(p, distances_.Value(p), Level(p)); }
  bool has_water() const override { return true; }

  // Inland it sinks under the ground, which may lie lower than the water behind a dike.
  double WaterLevel(Vec2 p) const override {
    const double distance = distances_.Value(p);
    const double level = Level(p);
    if (distance <= 0) return level;
    return std::min(level, Ground(p, distance, level) - Dike(distance));
  }

  size_t MemoryUsed() const override {
    return land_->MemoryUsed() + distances_.MemoryUsed() + levels_.MemoryUsed();
  }

  Key key() const override { return key_; }

 private:
  static double Dike(double distance) { return std::min(kBankSlope * distance, kDikeHeight); }

  double Level(Vec2 p) const { return levels_.grid.Linear(levels_.ToGrid(p)); }

  double Ground(Vec2 p, double distance, double level) const {
    if (distance <= 0) return level + std::max(-kDepth, kBedSlope * distance);
    const double behind = std::max(0.0, distance - kDikeWidth);
    return std::clamp(land_->Height(p), level + (Dike(distance) - kSteepening * behind * behind),
                      level + (kBankSlope + kSteepening * distance) * distance);
  }

  std::shared_ptr<const Terrain> land_;
  Field distances_;
  Field levels_;
  Key key_;
};

}  // namespace

std::shared_ptr<const Terrain> WithSea(std::shared_ptr<const Terrain> land, double level) {
  return std::make_shared<Sea>(std::move(land), level);
}

std::shared_ptr<const Terrain> WithLakes(std::shared_ptr<const Terrain> land, Field shore_distances,
                                         const std::optional<double>& level) {
  Field levels =
      level ? Field{Grid(1, 1, static_cast<float>(*level))} : FindLevels(*land, shore_distances);
  return std::make_shared<Lakes>(std::move(land), std::move(shore_distances), std::move(levels));
}

}  // namespace citygen
