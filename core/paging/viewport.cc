#include "core/paging/viewport.h"

#include <algorithm>

#include "citygen/v1/viewport.pb.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/geometry/portable_math.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

// Metres by which what is in a box may lie below or above its ground, besides a slope of one in
// two.
constexpr double kDeepestHollow = 100;
constexpr double kHighestRoof = 700;

// A value that is not a number is outside every range.
absl::Status CheckWithin(const char* field, double value, double least, double most) {
  if (value >= least && value <= most) return absl::OkStatus();
  return absl::InvalidArgumentError(
      Text(field, ": expected a number from ", Decimal{least, 1}, " to ", Decimal{most, 1}));
}

absl::Status CheckCoordinates(const char* field, std::initializer_list<double> values) {
  for (const double value : values) {
    RETURN_IF_ERROR(CheckWithin(field, value, -kMaxCoordinate, kMaxCoordinate));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<Vec3>> SidesOf(const v1::Frustum& frustum) {
  RETURN_IF_ERROR(CheckWithin("viewport.frustum.heading", frustum.heading(), -360, 360));
  RETURN_IF_ERROR(CheckWithin("viewport.frustum.pitch", frustum.pitch(), -90, 90));
  const Vec2 ahead = Direction(Radians(90 - frustum.heading()));
  const Vec2 down = Direction(Radians(frustum.pitch()));
  const Vec3 forward = At(ahead * down.x, -down.y);
  const Vec3 left = At(Left(ahead), 0);
  std::vector<Vec3> sides;
  for (const auto& [angle, across] : {std::pair(frustum.horizontal_angle(), left),
                                      std::pair(frustum.vertical_angle(), Cross(forward, left))}) {
    if (!(angle > 0 && angle < 180)) {
      return absl::InvalidArgumentError(
          "viewport.frustum: expected both angles to be above 0 and below 180 degrees");
    }
    const Vec2 half = Direction(Radians(angle / 2));
    sides.push_back(forward * half.y + across * half.x);
    sides.push_back(forward * half.y - across * half.x);
  }
  return sides;
}

}  // namespace

absl::StatusOr<Box> CheckWindow(const v1::Window& window) {
  const Box box = {{window.min_x(), window.min_y()}, {window.max_x(), window.max_y()}};
  RETURN_IF_ERROR(CheckCoordinates("window", {box.min.x, box.min.y, box.max.x, box.max.y}));
  if (box.min.x < box.max.x && box.min.y < box.max.y) return box;
  return absl::InvalidArgumentError(
      "window: it is empty; its west and south sides come first, and must be the lesser");
}

absl::StatusOr<Viewport> Viewport::From(const v1::Viewport& message) {
  Viewport view;
  view.bounds_ = Box{{0, 0}, {0, 0}}.Grown(kMaxCoordinate);
  RETURN_IF_ERROR(CheckWithin("viewport.radius", message.radius(), 0, kMaxCoordinate));
  if (!message.has_window() && message.radius() == 0) {
    return absl::InvalidArgumentError("viewport: it needs a window or a radius");
  }
  if (message.has_window()) {
    ASSIGN_OR_RETURN(view.bounds_, CheckWindow(message.window()));
    view.centre_ = view.bounds_.centre();
  }
  if (message.has_eye()) {
    const v1::Point3& eye = message.eye();
    RETURN_IF_ERROR(CheckCoordinates("viewport.eye", {eye.x(), eye.y(), eye.z()}));
    view.centre_ = {eye.x(), eye.y()};
    view.height_ = eye.z();
  } else if (message.radius() > 0 || message.has_frustum()) {
    return absl::InvalidArgumentError("viewport.eye: a radius or a frustum needs it");
  }
  if (message.radius() > 0) {
    view.radius_ = message.radius();
    view.bounds_ = Common(view.bounds_, Box{view.centre_, view.centre_}.Grown(view.radius_));
  }
  if (message.has_frustum()) {
    ASSIGN_OR_RETURN(view.sides_, SidesOf(message.frustum()));
  }
  if (message.lod_distances_size() > view.lod_distances_.size()) {
    return absl::InvalidArgumentError("viewport.lod_distances: expected at most two");
  }
  double least = 0;
  for (int i = 0; i < message.lod_distances_size(); ++i) {
    RETURN_IF_ERROR(
        CheckWithin("viewport.lod_distances", message.lod_distances(i), least, kMaxCoordinate));
    least = view.lod_distances_[i] = message.lod_distances(i);
  }
  return view;
}

std::optional<double> Viewport::DistanceTo(const Box& box, const Terrain& terrain) const {
  if (bounds_.empty() || !bounds_.Meets(box)) return std::nullopt;
  const Vec2 nearest = {std::clamp(centre_.x, box.min.x, box.max.x),
                        std::clamp(centre_.y, box.min.y, box.max.y)};
  const double in_plan = Distance(nearest, centre_);
  if (in_plan > radius_) return std::nullopt;
  if (!height_) return in_plan;

  const double ground = terrain.Height(nearest);
  const Vec3 low = At(box.min - centre_, ground - kDeepestHollow - Length(box.size()) / 2);
  const Vec3 high = At(box.max - centre_, ground + kHighestRoof + Length(box.size()) / 2);
  for (const Vec3& inward : sides_) {
    const Vec3 innermost = {(inward.x > 0 ? high : low).x, (inward.y > 0 ? high : low).y,
                            (inward.z > 0 ? high : low).z - *height_};
    if (Dot(innermost, inward) < 0) return std::nullopt;
  }
  return Length(Vec2{in_plan, *height_ - ground});
}

Lod Viewport::LodAt(double distance) const {
  return kLods[std::ranges::count_if(lod_distances_, [&](double at) { return distance >= at; })];
}

}  // namespace citygen
