#include "core/terrain/hills.h"

#include "citygen/v1/terrain.pb.h"
#include "core/geometry/noise.h"

namespace citygen {
namespace {

constexpr double kDefaultHeight = 70;
constexpr double kDefaultWavelength = 1800;

class Plain final : public Terrain {
 public:
  double Height(Vec2) const override { return 0; }
  bool is_flat() const override { return true; }
  Key key() const override { return Key().With("plain"); }
};

class Hills final : public Terrain {
 public:
  Hills(Key key, double height, double wavelength)
      : broad_(key.With("broad")),
        fine_(key.With("fine")),
        height_(height),
        // Noise has a top and a hollow in about every two units.
        frequency_(1.6 / wavelength) {}

  // Two octaves, turned and shifted so that neither lines up with the other or with a street grid.
  double Height(Vec2 p) const override {
    const Vec2 q = p * frequency_;
    const double broad = Noise(broad_, Rotate(q, {0.8, 0.6}) + Vec2{0.37, 0.61});
    const double fine = Noise(fine_, Rotate(q, {0.7, 2.4}) + Vec2{0.13, 0.29});
    return height_ * (0.5 + 0.52 * broad + 0.11 * fine);
  }

  Key key() const override { return broad_.With(height_).With(frequency_); }

 private:
  Key broad_;
  Key fine_;
  double height_;
  double frequency_;
};

}  // namespace

double HeightOf(const v1::Hills& spec) {
  return spec.has_height() ? spec.height() : kDefaultHeight;
}

std::shared_ptr<const Terrain> MakeHills(const v1::Hills& spec, uint64_t seed) {
  const double height = HeightOf(spec);
  if (height == 0) return MakePlain();
  return std::make_shared<Hills>(Key(seed).With("hills"), height,
                                 spec.has_wavelength() ? spec.wavelength() : kDefaultWavelength);
}

std::shared_ptr<const Terrain> MakePlain() { return std::make_shared<Plain>(); }

}  // namespace citygen
