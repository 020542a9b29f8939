// Cities and edits that several tests start from.

#pragma once

#include <string>

#include "core/city/city_model.h"

namespace citygen {

CityModel ReferenceCity();

// A random one, on hills that are partly under water.
CityModel WateryCity(int seed);

CityModel Edited(const CityModel& model, const std::string& json);

// With that node 10 m from where it was.
CityModel Moved(const CityModel& model, uint64_t id);

}  // namespace citygen
