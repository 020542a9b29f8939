#include "core/materials/masonry.h"

namespace citygen::material {

void LayBond(Canvas& canvas, Key key, const Bond& bond) {
  constexpr int kColours = 7;
  const double width = canvas.spec().width / bond.across;
  const double height = canvas.spec().height / bond.courses;
  const Texel joint = {bond.joint, -bond.joint_depth};
  for (int course = 0; course < bond.courses; ++course) {
    const double shift = course % 2 * bond.stagger * width;
    for (int i = 0; i < bond.across; ++i) {
      const float pick = key.With(course).With(i).Below(kColours) / (kColours - 1.0F);
      const Rect unit = {i * width + shift, course * height, width, height};
      canvas.Fill(unit, {Blend(bond.colour, bond.other, pick)});
      canvas.Fill({unit.x, unit.y, 0, height}, joint);
    }
    canvas.Fill({0, course * height, canvas.spec().width, 0}, joint);
  }
}

void Plaster(Canvas& canvas, Key key, Rgb colour) {
  canvas.Fill(canvas.whole(), {colour});
  canvas.Mottle(key.With("broad"), 1.6, 1.6, 0.018F);
  canvas.Mottle(key.With("fine"), 0.2, 0.2, 0.012F);
}

void Corrugate(Canvas& canvas, Rgb colour, int ribs) {
  const double pitch = canvas.spec().width / ribs;
  canvas.Fill(canvas.whole(), {colour, 0, 0.55F});
  for (int i = 0; i < ribs; ++i) {
    canvas.Fill({i * pitch, 0, pitch / 3, canvas.spec().height}, {colour * 0.88F, -0.02F, 0.55F});
  }
}

void Weather(Canvas& canvas, Key key, float amount) {
  canvas.Mottle(key.With("streaks"), 0.3, 3, amount);
}

}  // namespace citygen::material
