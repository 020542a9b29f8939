#include "core/parcels/lots.h"

#include "citygen/v1/params.pb.h"
#include "core/base/assert.h"
#include "core/geometry/predicates.h"
#include "core/geometry/tolerances.h"

namespace citygen {
namespace {

constexpr double kNarrowestLot = 3.5;  // Metres.
constexpr double kSmallestLot = 1;     // Square metres; less is left as it is.

Vec2 Rounded(Vec2 p) { return {RoundToWhole(p.x + 0.37), RoundToWhole(p.y + 0.37)}; }

}  // namespace

LotDrafter::LotDrafter(const v1::LotParams& params, Key key)
    : width_(params.width()), depth_(params.depth()), deviance_(params.deviance()), key_(key) {
  constexpr size_t kUsualLots = 80;
  lots_.reserve(kUsualLots);
}

Key LotDrafter::KeyAt(Vec2 p) const { return key_.With(Rounded(p)); }

std::vector<double> LotDrafter::Cuts(double length, Key key, bool open_ended) const {
  const double narrowest = std::max(kNarrowestLot, width_ * (1 - deviance_));
  const double usual = (narrowest + width_) / 2;
  const size_t count = std::max(1.0, std::ceil(length / usual - 0.3));
  std::vector<double> cuts;
  cuts.reserve(count + 2);
  double along = 0;
  while (open_ended ? along < length - narrowest : cuts.size() < count) {
    cuts.push_back(along += key.With(cuts.size()).Uniform(narrowest, width_));
  }
  if (!cuts.empty()) cuts.pop_back();
  if (!open_ended) {
    for (double& cut : cuts) cut *= length / along;
  }
  return cuts;
}

void LotDrafter::Add(std::span<Vec2> ring, std::span<Frontage> frontage, Vec2 street, Key row) {
  const Vec2 start = ring[0];
  size_t kept = 0;
  for (size_t i = 0; i < ring.size(); ++i) {
    const Vec2 at = ring[i];
    const Vec2 next = i + 1 < ring.size() ? ring[i + 1] : start;
    ring[kept] = Snap(at);
    frontage[kept] = frontage[i];
    kept += LengthSquared(next - at) >= kSamePlace * kSamePlace;
  }
  ring = ring.first(kept);
  if (kept < 3 || Area(ring) < kSmallestLot) return;
  if (!IsConvex(ring) && !IsSimple(ring)) return;
  const Vec2 centre = Centroid(ring);
  lots_.push_back({{ring.data(), ring.data() + kept},
                   {frontage.data(), frontage.data() + kept},
                   street,
                   Key().With(Rounded(centre * 8)).With(kept).value() >> 11,
                   KeyAt(centre),
                   row});
}

std::vector<Lot> MakeLots(std::span<const Parcel> parcels, const v1::LotParams& params, Key key) {
  LotDrafter drafter(params, key);
  for (const Parcel& parcel : parcels) {
    CITYGEN_ASSERT(Area(parcel.ring) > 0 && parcel.frontage.size() == parcel.ring.size());
    if (params.method() == v1::LOT_METHOD_SUBDIVISION) {
      Subdivide(parcel, drafter);
    } else if (params.method() != v1::LOT_METHOD_NONE) {
      LineFrontage(parcel, params.method() == v1::LOT_METHOD_STRIP, drafter);
    }
  }
  return std::move(drafter).Finish();
}

}  // namespace citygen
