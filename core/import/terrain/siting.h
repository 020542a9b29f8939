// Where a raster's pixels lie in the plan.

#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string_view>

#include "core/import/gis/raster_file.h"
#include "core/terrain/projection.h"

namespace citygen {

class Siting {
 public:
  // By the file's own scale and coordinate system. Empty if it has no scale.
  static absl::StatusOr<std::optional<Siting>> Own(const RasterFile& raster);

  // North up, `size` metres wide, with its middle at `centre`.
  static Siting Sized(const RasterFile& raster, double size, Vec2 centre = {});

  // As the web map tile "zoom/x/y". Empty if there is no such tile.
  static std::optional<Siting> Tile(const RasterFile& raster, std::string_view tile);

  // The place of its middle, if it has one. That is the plan's origin unless SetOrigin moves it.
  const std::optional<LonLat>& place() const { return place_; }
  void SetOrigin(LonLat origin) { projection_ = Projection(origin); }

  Vec2 pixels() const { return pixels_; }

  // Metres in the unit of its coordinate system; 0 if it has none, or is in degrees.
  double plan_unit() const { return crs_ == nullptr ? 0 : crs_->plan_unit(); }

  // From its pixels to those of another raster. Both have a place, or neither has.
  void ToPixelsOf(const Siting& other, std::span<Vec2> pixels) const;
  Box BoundsIn(const Siting& other, const Box& pixels) const;

  // The raster of the same pixels that covers that box of them. Empty if its middle has no place.
  std::optional<Siting> Widened(const Box& pixels) const;

  // The bounds of the raster in the plan, within 1,000 km of the origin.
  Box Extent() const { return BoundsInPlan({{}, pixels_}); }

  // The pixels under `part`, or all, in at most kMostSamples samples. Empty if there are none.
  std::optional<Window> WindowOf(const std::optional<Box>& part) const;

  // Lays the samples that were read from a window on the plan, about as far apart as they were.
  Field Lay(const Grid& samples, const Window& window, const std::optional<Box>& part) const;

 private:
  explicit Siting(const RasterFile& raster)
      : pixels_{1.0 * raster.width(), 1.0 * raster.height()} {}

  // These fail if the transform has no inverse, or the raster's middle no place.
  bool SetTransform(const std::array<double, 6>& transform);
  bool SetCrs(std::shared_ptr<const Crs> crs);
  void CentreOnOrigin();

  // Pixels count from the raster's north-west corner. What has no counterpart becomes infinite.
  void ToPlan(std::span<Vec2> pixels) const;
  void ToPixels(std::span<Vec2> points) const;
  void CoordinatesToPixels(std::span<Vec2> points) const;
  Box BoundsInPlan(const Box& pixels) const;

  Vec2 pixels_;
  // From pixels to the coordinate system or, without one, to the plan; in GDAL's order.
  std::array<double, 6> transform_{};
  std::array<double, 6> inverse_{};
  Vec2 centre_;  // Without a coordinate system: the file's own coordinates of the plan's origin.
  std::shared_ptr<const Crs> crs_;
  std::optional<LonLat> place_;
  Projection projection_{{}};
};

}  // namespace citygen
