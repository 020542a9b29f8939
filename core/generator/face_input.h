// All that the stages of a cell are given. They never see the city, so they can depend on nothing
// that is not here, and so on nothing that its key leaves out.

#pragma once

#include <memory>
#include <vector>

#include "core/city/city_model.h"
#include "core/generator/stage_cache.h"
#include "core/records/face_records.h"

namespace citygen {

// Parameters, with those of the city's own things that they call for.
struct FaceRules {
  FaceRules(std::shared_ptr<const v1::CellParams> params, const CityModel& city);

  Key key() const;
  Keyed<std::vector<ModelPtr>> keyed_models() const;

  std::shared_ptr<const v1::CellParams> params;
  Key seed;
  Cached<Facades> facades;
  std::vector<ModelPtr> models;
  std::shared_ptr<const Terrain> terrain;
};

struct FaceInput {
  static FaceInput Of(const std::shared_ptr<const PlottedCell>& cell, const CityModel& city);

  Key key() const;

  std::shared_ptr<const PlottedCell> cell;
  FaceRules rules;
  Surroundings surroundings;
};

}  // namespace citygen
