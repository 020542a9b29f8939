#include "core/geometry/tensor_field.h"

namespace citygen {

std::optional<Vec2> FieldDirection(const TensorField& field, Vec2 place, Vec2 heading) {
  constexpr double kWeakest = 0.05;
  const Vec2 tensor = field(place);
  const double strength = Length(tensor);
  if (strength < kWeakest) return std::nullopt;
  // Halves the angle, by whichever formula does not cancel.
  const Vec2 major = Unit(tensor.x >= 0 ? Vec2{strength + tensor.x, tensor.y}
                                        : Vec2{tensor.y, strength - tensor.x});
  const Vec2 axis =
      std::abs(Dot(major, heading)) >= std::abs(Cross(major, heading)) ? major : Left(major);
  return Dot(axis, heading) < 0 ? -axis : axis;
}

std::optional<Streamline> Trace(const TensorField& field, Vec2 start, Vec2 heading, double length) {
  constexpr int kSteps = 4;
  const double step = length / kSteps;
  Streamline line = {start, heading};
  for (int i = 0; i < kSteps; ++i) {
    const auto midway = FieldDirection(field, line.end + line.heading * (step / 2), line.heading);
    if (!midway) return std::nullopt;
    line.end = line.end + *midway * step;
    const auto onward = FieldDirection(field, line.end, *midway);
    if (!onward) return std::nullopt;
    line.heading = *onward;
  }
  return line;
}

}  // namespace citygen
