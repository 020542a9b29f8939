// A field of two perpendicular directions, for streets to follow.
//
// A traceless symmetric tensor is held as the vector r (cos 2a, sin 2a), where a is the angle of
// its major direction. Elements blend by adding, and the field is singular where they cancel.

#pragma once

#include <functional>
#include <optional>

#include "core/geometry/vec.h"

namespace citygen {

using TensorField = std::function<Vec2(Vec2 place)>;

// The tensor of strength 1 whose major direction is along `direction`.
inline Vec2 TensorAlong(Vec2 direction) {
  const Vec2 unit = Unit(direction);
  return Rotate(unit, unit);
}

// Of the four directions of the field at `place`, that nearest to `heading`. Empty near a singular
// point, where the strength is below 0.05.
std::optional<Vec2> FieldDirection(const TensorField& field, Vec2 place, Vec2 heading);

struct Streamline {
  Vec2 end;
  Vec2 heading;  // At the end.
};

// Follows the field for `length` metres. Empty if it meets a singular point.
std::optional<Streamline> Trace(const TensorField& field, Vec2 start, Vec2 heading, double length);

}  // namespace citygen
