#pragma once

#include <cstdint>

#include "core/city/city_model.h"

namespace citygen::server {

// One revision of a city.
struct Version {
  uint64_t revision = 0;
  CityModel model;
};

}  // namespace citygen::server
