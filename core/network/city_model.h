// One revision of a city: a sound document, with the terrain and plotted network that follow from
// it. It is immutable, cheap to copy, and safe to read from any thread.

#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "citygen/v1/city.pb.h"
#include "core/network/plotted.h"
#include "core/terrain/terrain.h"

namespace citygen {

class CityModel {
 public:
  // Checks the document, splits roads that cross and fills in cell records. A document that came
  // from ToProto loads unchanged.
  static absl::StatusOr<CityModel> Load(const v1::City& city, const AssetSource& assets);

  v1::City ToProto() const;

  uint64_t seed() const;
  const std::shared_ptr<const Terrain>& terrain() const;
  std::span<const v1::FacadeTile> facade_tiles() const;

  // In order of id.
  std::span<const std::shared_ptr<const PlottedRoad>> roads() const;
  std::span<const std::shared_ptr<const PlottedCell>> cells() const;

  // The land outside every cell.
  const Face& outside() const;

  // The roads whose centre lines' bounds meet `box`, in order of id.
  std::vector<std::shared_ptr<const PlottedRoad>> RoadsNear(const Box& box) const;

  struct State;

 private:
  std::shared_ptr<const State> state_;
};

}  // namespace citygen
