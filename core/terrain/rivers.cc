#include "core/terrain/rivers.h"

#include "citygen/v1/terrain.pb.h"
#include "core/geometry/noise.h"

namespace citygen {
namespace {

// In metres, and metres per metre.
constexpr double kUsualWidth = 70;
constexpr double kUsualSpacing = 6000;
constexpr double kRiverDepth = 4;
constexpr double kRiverBankHeight = 2.5;
constexpr double kRiverBankSlope = 0.25;
constexpr double kValleyFloorSlope = 0.03;
constexpr double kValleyCurve = 0.00005;
constexpr double kBrowRounding = 12;

// A meander's length, in widths of the river, and its swing as a share of that.
constexpr double kMeanderLength = 12;
constexpr double kMeanderSwing = 0.38;

// Rivers run where a noise is zero. Its slope there is about 1, so its size tells the distance.
class Valleys final : public Terrain {
 public:
  Valleys(std::shared_ptr<const Terrain> land, Key key, double width, double spacing, double level)
      : land_(std::move(land)),
        course_(key.With("course")),
        meanders_(key.With("meanders")),
        width_(width),
        spacing_(spacing),
        level_(level) {}

  double Height(Vec2 p) const override {
    const double meander = kMeanderLength * width_;
    const double across =
        spacing_ * Noise(course_, Rotate(p, {0.6, 0.8}) / spacing_ + Vec2{0.31, 0.43}) +
        kMeanderSwing * meander * Noise(meanders_, Rotate(p, {0.96, -0.28}) / meander);
    const double inland = std::abs(across) - width_ / 2;
    const double side = std::max(inland, 0.0);
    const double valley = level_ +
                          std::clamp(inland * kRiverBankSlope, -kRiverDepth, kRiverBankHeight) +
                          side * (kValleyFloorSlope + side * kValleyCurve);
    const double land = land_->Height(p);
    // The lower of the two, with the brow rounded where it is well above the water.
    const double lower = std::min(land, valley);
    const double rounding = std::clamp(lower - level_, 0.0, kBrowRounding);
    const double overlap = std::max(0.0, 1 - std::abs(land - valley) / kBrowRounding);
    return lower - overlap * overlap * rounding / 4;
  }

  size_t MemoryUsed() const override { return land_->MemoryUsed(); }

  Key key() const override {
    return land_->key().With(course_).With(width_).With(spacing_).With(level_);
  }

 private:
  std::shared_ptr<const Terrain> land_;
  Key course_;
  Key meanders_;
  double width_;
  double spacing_;
  double level_;
};

}  // namespace

std::shared_ptr<const Terrain> WithValleys(std::shared_ptr<const Terrain> land,
                                           const v1::Rivers& spec, double level, uint64_t seed) {
  return std::make_shared<Valleys>(std::move(land), Key(seed).With("rivers"),
                                   spec.has_width() ? spec.width() : kUsualWidth,
                                   spec.has_spacing() ? spec.spacing() : kUsualSpacing, level);
}

}  // namespace citygen
