#include "core/import/terrain/siting.h"

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

constexpr double kFarthest = 1e6;
constexpr double kWebMapSide = 2 * kPi * 6378137;
// Pixels round a window, for interpolation.
constexpr double kRim = 3;
// Samples between the points that go through the exact transform.
constexpr int kExactEvery = 16;

// These hide the last bits of PROJ's results.
double Rounded(double value, double steps) { return RoundToWhole(value * steps) / steps; }
Vec2 Rounded(Vec2 p, double steps) { return {Rounded(p.x, steps), Rounded(p.y, steps)}; }
constexpr double kStepsPerPixel = 4096;
constexpr double kStepsPerMetre = 64;
constexpr double kPlaceStepsPerDegree = 1e7;

Vec2 Apply(const std::array<double, 6>& t, Vec2 p) {
  return {t[0] + p.x * t[1] + p.y * t[2], t[3] + p.x * t[4] + p.y * t[5]};
}

bool IsFinite(Vec2 p) { return std::isfinite(p.x + p.y); }

// Enough points of a box to bound it after a transform that bends it.
std::vector<Vec2> Lattice(const Box& box) {
  constexpr int kCells = 16;
  std::vector<Vec2> points;
  for (int row = 0; row <= kCells; ++row) {
    for (int column = 0; column <= kCells; ++column) {
      points.push_back(box.min + Vec2{box.size().x * column, box.size().y * row} / kCells);
    }
  }
  return points;
}

Box FiniteBounds(std::span<const Vec2> points) {
  Box box;
  for (const Vec2 p : points) {
    if (IsFinite(p)) box.Add(p);
  }
  return box;
}

}  // namespace

absl::StatusOr<std::optional<Siting>> Siting::Own(const RasterFile& raster) {
  const std::array<double, 6> transform = raster.transform().value_or(std::array<double, 6>{});
  Siting siting(raster);
  if (transform == std::array<double, 6>{0, 1, 0, 0, 0, 1} || !siting.SetTransform(transform)) {
    return std::nullopt;
  }
  ASSIGN_OR_RETURN(std::unique_ptr<Crs> crs, raster.FindCrs());
  // No elevation model has cells of a few centimetres, so these are degrees.
  const Box corners = Box::Of(Apply(transform, {}), Apply(transform, siting.pixels_));
  if (crs == nullptr && std::abs(transform[1]) < 0.02 && FitsDegrees(corners)) {
    crs = Crs::OfEpsg(4326);
  }
  if (crs == nullptr) {
    siting.CentreOnOrigin();
  } else if (!siting.SetCrs(std::move(crs))) {
    return raster.file().Fault("its coordinates do not fit its coordinate system");
  }
  return siting;
}

Siting Siting::Sized(const RasterFile& raster, double size, Vec2 centre) {
  Siting siting(raster);
  const double step = size / raster.width();
  siting.SetTransform(
      {centre.x - size / 2, step, 0, centre.y + step * raster.height() / 2, 0, -step});
  return siting;
}

std::optional<Siting> Siting::Tile(const RasterFile& raster, std::string_view tile) {
  const std::vector<std::string> words = absl::StrSplit(std::string(tile), '/');
  uint32_t zoom = 0;
  uint32_t x = 0;
  uint32_t y = 0;
  if (words.size() != 3 || !absl::SimpleAtoi(words[0], &zoom) || !absl::SimpleAtoi(words[1], &x) ||
      !absl::SimpleAtoi(words[2], &y) || zoom > 24 || (x | y) >> zoom != 0) {
    return std::nullopt;
  }
  const double side = kWebMapSide / (1 << zoom);
  Siting siting(raster);
  siting.SetTransform({x * side - kWebMapSide / 2, side / raster.width(), 0,
                       kWebMapSide / 2 - y * side, 0, -side / raster.height()});
  if (!siting.SetCrs(Crs::OfEpsg(3857))) return std::nullopt;
  return siting;
}

bool Siting::SetTransform(const std::array<double, 6>& t) {
  const double area = t[1] * t[5] - t[2] * t[4];
  transform_ = t;
  inverse_ = {(t[2] * t[3] - t[0] * t[5]) / area, t[5] / area,  -t[2] / area,
              (t[0] * t[4] - t[1] * t[3]) / area, -t[4] / area, t[1] / area};
  return std::ranges::all_of(inverse_, [](double value) { return std::isfinite(value); });
}

void Siting::CentreOnOrigin() {
  std::array<double, 6> moved = transform_;
  const Vec2 centre = Box::Of(Apply(moved, {}), Apply(moved, pixels_)).centre();
  moved[0] -= centre.x;
  moved[3] -= centre.y;
  centre_ = centre_ + centre;
  SetTransform(moved);
}

bool Siting::SetCrs(std::shared_ptr<const Crs> crs) {
  if (crs == nullptr) return false;
  Vec2 middle = Apply(transform_, pixels_ / 2);
  crs->ToLonLat({&middle, 1});
  if (!IsFinite(middle) || std::abs(middle.y) > 90) return false;
  middle =
      Rounded(Vec2{middle.x - 360 * std::round(middle.x / 360), middle.y}, kPlaceStepsPerDegree);
  crs_ = std::move(crs);
  place_ = {middle.x, middle.y};
  SetOrigin(*place_);
  return true;
}

void Siting::ToPlan(std::span<Vec2> pixels) const {
  for (Vec2& p : pixels) p = Apply(transform_, p);
  if (crs_ == nullptr) return;
  crs_->ToLonLat(pixels);
  for (Vec2& p : pixels) {
    if (IsFinite(p)) p = Rounded(projection_.ToPlan({p.x, p.y}), kStepsPerMetre);
  }
}

void Siting::ToPixels(std::span<Vec2> points) const {
  if (crs_ != nullptr) {
    for (Vec2& p : points) {
      const LonLat place = projection_.ToLonLat(p);
      p = {place.lon, place.lat};
    }
    crs_->FromLonLat(points);
  }
  CoordinatesToPixels(points);
}

void Siting::CoordinatesToPixels(std::span<Vec2> points) const {
  const double middle = Apply(transform_, pixels_ / 2).x;
  for (Vec2& p : points) {
    // A file's longitudes may run from 0 to 360, or across the 180th meridian.
    if (crs_ != nullptr && crs_->in_degrees()) p.x -= 360 * std::round((p.x - middle) / 360);
    p = Rounded(Apply(inverse_, p), kStepsPerPixel);
  }
}

void Siting::ToPixelsOf(const Siting& other, std::span<Vec2> pixels) const {
  for (Vec2& p : pixels) p = Apply(transform_, p) + (centre_ - other.centre_);
  if (crs_ != other.crs_ && !crs_->IsSame(*other.crs_)) {
    crs_->ToLonLat(pixels);
    other.crs_->FromLonLat(pixels);
  }
  other.CoordinatesToPixels(pixels);
}

Box Siting::BoundsIn(const Siting& other, const Box& pixels) const {
  std::vector<Vec2> points = Lattice(pixels);
  ToPixelsOf(other, points);
  return FiniteBounds(points);
}

std::optional<Siting> Siting::Widened(const Box& pixels) const {
  // Files round their corners, so tiles that are meant to meet may miss by a little.
  const Box inner = pixels.Grown(-0.05);
  const Vec2 first = {std::floor(inner.min.x), std::floor(inner.min.y)};
  Siting wide = *this;
  wide.pixels_ = Vec2{std::ceil(inner.max.x), std::ceil(inner.max.y)} - first;
  std::array<double, 6> moved = transform_;
  moved[0] = Apply(transform_, first).x;
  moved[3] = Apply(transform_, first).y;
  wide.SetTransform(moved);
  if (crs_ != nullptr) return wide.SetCrs(crs_) ? std::optional(wide) : std::nullopt;
  wide.CentreOnOrigin();
  return wide;
}

Box Siting::BoundsInPlan(const Box& pixels) const {
  std::vector<Vec2> points = Lattice(pixels);
  ToPlan(points);
  return Overlap(FiniteBounds(points), Box::Of({}, {}).Grown(kFarthest));
}

std::optional<Window> Siting::WindowOf(const std::optional<Box>& part) const {
  Box pixels = {{}, pixels_};
  if (part) {
    std::vector<Vec2> points = Lattice(*part);
    ToPixels(points);
    const Box under = FiniteBounds(points);
    if (Overlap(under, pixels).empty()) return std::nullopt;
    pixels = Overlap(under.Grown(kRim), pixels);
  }
  Window window = {static_cast<int>(pixels.min.x), static_cast<int>(pixels.min.y)};
  window.width = static_cast<int>(std::ceil(pixels.max.x)) - window.column;
  window.height = static_cast<int>(std::ceil(pixels.max.y)) - window.row;
  window.factor =
      static_cast<int>(std::ceil(std::sqrt(1.0 * window.width * window.height / kMostSamples)));
  if (!part && Extent().empty()) return std::nullopt;
  return window;
}

Field Siting::Lay(const Grid& samples, const Window& window, const std::optional<Box>& part) const {
  const Vec2 corner = {1.0 * window.column, 1.0 * window.row};
  const Box pixels = {corner,
                      corner + Vec2{1.0 * samples.width, 1.0 * samples.height} * window.factor};
  std::array<Vec2, 3> steps = {pixels.centre(), pixels.centre() + Vec2{1, 0},
                               pixels.centre() + Vec2{0, 1}};
  ToPlan(steps);
  const double pixel = std::min(Distance(steps[0], steps[1]), Distance(steps[0], steps[2]));
  Box box = BoundsInPlan(pixels);
  // With no coordinate system the samples keep their own places, and so their values.
  if (part && crs_ != nullptr) box = Overlap(box, *part).empty() ? *part : Overlap(box, *part);
  Field field = Field::Over(box, pixel < kFarthest ? pixel * window.factor : 0, 0);

  const int columns = field.grid.width / kExactEvery + 2;
  std::vector<Vec2> exact;
  for (int row = 0; row < field.grid.height / kExactEvery + 2; ++row) {
    for (int column = 0; column < columns; ++column) {
      exact.push_back(field.ToPlan(Vec2{1.0 * column, 1.0 * row} * kExactEvery));
    }
  }
  ToPixels(exact);
  for (int row = 0; row < field.grid.height; ++row) {
    for (int column = 0; column < field.grid.width; ++column) {
      const Vec2* above = &exact[row / kExactEvery * columns + column / kExactEvery];
      const Vec2* below = above + columns;
      const double across = 1.0 * (column % kExactEvery) / kExactEvery;
      const Vec2 at = Lerp(Lerp(above[0], above[1], across), Lerp(below[0], below[1], across),
                           1.0 * (row % kExactEvery) / kExactEvery);
      field.grid.At(column, row) =
          static_cast<float>(samples.Cubic((at - corner) / window.factor - Vec2{0.5, 0.5}));
    }
  }
  return field;
}

}  // namespace citygen
