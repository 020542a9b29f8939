#include "core/terrain/projection.h"

#include "absl/strings/str_format.h"
#include "core/geometry/portable_math.h"

namespace citygen {
namespace {

constexpr double kEquatorRadius = 6378137;
constexpr double kAxisRatio = 1 - 1 / 298.257223563;
constexpr double kAxisRatioSquared = kAxisRatio * kAxisRatio;

Vec3 UpAt(LonLat place) {
  const Vec2 lat = Direction(Radians(place.lat));
  return At(Direction(Radians(place.lon)) * lat.x, lat.y);
}

Vec3 OnEllipsoid(LonLat place) {
  const Vec3 up = UpAt(place);
  const double radius = kEquatorRadius / std::sqrt(1 - (1 - kAxisRatioSquared) * up.z * up.z);
  return At(up.xy(), up.z * kAxisRatioSquared) * radius;
}

// The map that makes the ellipsoid a unit sphere.
Vec3 ToSphere(Vec3 p) { return At(p.xy(), p.z / kAxisRatio) * (1 / kEquatorRadius); }

}  // namespace

Projection::Projection(LonLat origin)
    : origin_(origin),
      east_(At(Left(Direction(Radians(origin.lon))), 0)),
      up_(UpAt(origin)),
      centre_(OnEllipsoid(origin)) {
  north_ = Cross(up_, east_);
}

Vec2 Projection::ToPlan(LonLat place) const {
  const Vec3 offset = OnEllipsoid(place) - centre_;
  const Vec2 p = {Dot(offset, east_), Dot(offset, north_)};
  // Otherwise the antipodes would land on the city.
  return Dot(UpAt(place), up_) < 0 ? Unit(p) * (2 * kEquatorRadius - Length(p)) : p;
}

LonLat Projection::ToLonLat(Vec2 p) const {
  const Vec3 above = centre_ + east_ * p.x + north_ * p.y;
  const Vec3 start = ToSphere(above);
  const Vec3 way = ToSphere(up_);
  const double half_b = Dot(start, way);
  const double a = Dot(way, way);
  const double root = std::sqrt(std::max(0.0, half_b * half_b - a * (Dot(start, start) - 1)));
  const Vec3 ground = above + up_ * ((root - half_b) / a);
  return {Degrees(Angle(ground.xy())),
          Degrees(Angle({Length(ground.xy()) * kAxisRatioSquared, ground.z}))};
}

std::string Projection::ProjString() const {
  return absl::StrFormat("+proj=ortho +lon_0=%.12g +lat_0=%.12g +datum=WGS84 +units=m +no_defs",
                         origin_.lon, origin_.lat);
}

}  // namespace citygen
