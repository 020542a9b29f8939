#pragma once

#include <vector>

#include "citygen/v1/edit.pb.h"
#include "core/city/city_model.h"

namespace citygen {

struct EditOutcome {
  CityModel model;
  // One for each edit; none for a revert.
  std::vector<v1::EditResult> results;
  v1::CityChange change;
};

}  // namespace citygen
