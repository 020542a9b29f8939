// Divides a block's parcels into lots.
//
// Lots do not overlap, and lie inside their parcel. Each choice is keyed by a place, and a row of
// lots is measured from the end that is further from the primary roads, so that moving one of those
// changes only the lots beside it.

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/geometry/key.h"
#include "core/parcels/block.h"

namespace citygen {
namespace v1 {
class LotParams;
}

struct Lot {
  // Simple, and on the lattice.
  absl::InlinedVector<Vec2, 5> ring;
  absl::InlinedVector<Frontage, 8> frontage;  // For each edge.
  // Along the street that it is square to, with the lot on the left. Zero if it has no frontage.
  Vec2 street;
  uint64_t id = 0;  // Below 2^53.
  Key key;
  Key row;  // Shared with a few neighbours along the street.
};

std::vector<Lot> MakeLots(std::span<const Parcel> parcels, const v1::LotParams& params, Key key);

// What the methods share.
class LotDrafter {
 public:
  LotDrafter(const v1::LotParams& params, Key key);

  // The same for places within about a metre.
  Key KeyAt(Vec2 p) const;

  double Depth(Key key) const { return depth_ * (1 - deviance_ * key.With("depth").Uniform()); }
  double greatest_area() const { return width_ * depth_; }

  // Where to cut a frontage of `length`, in rising order. With `open_ended`, the cuts do not depend
  // on the length, and the last lot takes what is left.
  std::vector<double> Cuts(double length, Key key, bool open_ended) const;

  // It works in the spans, and leaves them changed.
  void Add(std::span<Vec2> ring, std::span<Frontage> frontage, Vec2 street, Key row);

  std::vector<Lot> Finish() && {
    return {std::move_iterator(lots_.begin()), std::move_iterator(lots_.end())};
  }

 private:
  double width_;
  double depth_;
  double deviance_;
  Key key_;
  std::vector<Lot> lots_;
};

// Kelly's method: the whole parcel is cut up.
void Subdivide(const Parcel& parcel, LotDrafter& drafter);

// Convex lots along the frontage only. With `through`, they meet those behind them where the parcel
// is shallow; else they leave room for a courtyard.
void LineFrontage(const Parcel& parcel, bool through, LotDrafter& drafter);

}  // namespace citygen
