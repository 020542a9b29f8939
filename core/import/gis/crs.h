// A file's coordinate system, and the way between it and WGS 84. Use it inside a GdalScope.
//
// PROJ's results can differ in their last bits from one machine to the next, so callers round them.

#pragma once

#include <ogr_srs_api.h>

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/geometry/vec.h"

namespace citygen {

class Crs {
 public:
  // Each gives null for a system that is not on the globe.
  static std::unique_ptr<Crs> Of(OGRSpatialReferenceH system);
  static std::unique_ptr<Crs> OfEpsg(int code);
  static absl::StatusOr<std::unique_ptr<Crs>> OfPrj(const std::string& text);

  Crs(const Crs&) = delete;
  ~Crs();

  bool in_degrees() const { return in_degrees_; }

  // Metres in the unit of x and y; 0 in degrees.
  double plan_unit() const { return plan_unit_; }

  bool IsSame(const Crs& other) const { return OSRIsSame(system_, other.system_) != 0; }

  // Longitude is x. A point that has no counterpart becomes infinite.
  void ToLonLat(std::span<Vec2> points) const { Transform(forward_, points); }
  void FromLonLat(std::span<Vec2> points) const { Transform(backward_, points); }

 private:
  Crs() = default;
  static void Transform(OGRCoordinateTransformationH way, std::span<Vec2> points);

  bool in_degrees_ = false;
  double plan_unit_ = 0;
  OGRSpatialReferenceH system_ = nullptr;
  OGRCoordinateTransformationH forward_ = nullptr;
  OGRCoordinateTransformationH backward_ = nullptr;
};

inline constexpr double kFoot = 0.3048;
inline constexpr double kUsSurveyFoot = 1200.0 / 3937;

// Each gives the metres in a unit of height, if one is named: by a name such as "ft" or "US survey
// foot", by the vertical part of a coordinate system, or by a .prj in either of Esri's forms.
std::optional<double> UnitNamed(std::string_view name);
std::optional<double> HeightUnitOf(OGRSpatialReferenceH system);
std::optional<double> HeightUnitOfPrj(const std::string& text);

// Whether every corner of the box could be a longitude and a latitude.
inline bool FitsDegrees(const Box& box) {
  return box.min.x >= -360 && box.max.x <= 360 && box.min.y >= -90.5 && box.max.y <= 90.5;
}

}  // namespace citygen
