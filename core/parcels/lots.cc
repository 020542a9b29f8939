#include "core/parcels/lots.h"

#include "citygen/v1/params.pb.h"
#include "core/geometry/predicates.h"

namespace citygen {
namespace {

constexpr double kNarrowestLot = 3.5;  // Metres.
constexpr double kSmallestLot = 1;     // Square metres; less is left as it is.
constexpr double kSameCorner = 0.005;  // Metres.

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

void LotDrafter::Add(std::span<const Vec2> ring, std::span<const Frontage> frontage, Vec2 street,
                     Key row) {
  Lot lot = {.street = street, .row = row};
  for (size_t i = 0; i < ring.size(); ++i) {
    if (LengthSquared(ring[Next(i, ring.size())] - ring[i]) < kSameCorner * kSameCorner) continue;
    lot.ring.push_back(Snap(ring[i]));
    lot.frontage.push_back(frontage[i]);
  }
  if (lot.ring.size() < 3 || Area(lot.ring) < kSmallestLot) return;
  if (!IsConvex(lot.ring) && !IsSimple(lot.ring)) return;
  const Vec2 centre = Centroid(lot.ring);
  lot.key = KeyAt(centre);
  lot.id = Key().With(Rounded(centre * 8)).With(lot.ring.size()).value() >> 11;
  lots_.push_back(std::move(lot));
}

std::vector<Lot> MakeLots(std::span<const Parcel> parcels, const v1::LotParams& params, Key key) {
  LotDrafter drafter(params, key);
  for (const Parcel& parcel : parcels) {
    if (params.method() == v1::LOT_METHOD_SUBDIVISION) {
      Subdivide(parcel, drafter);
    } else if (params.method() != v1::LOT_METHOD_NONE) {
      LineFrontage(parcel, params.method() == v1::LOT_METHOD_STRIP, drafter);
    }
  }
  return std::move(drafter).Finish();
}

}  // namespace citygen
