// How much a cell will hold, judged before any of it is generated.

#pragma once

#include <cstdint>

#include "citygen/v1/params.pb.h"

namespace citygen {

// In `area` square metres with these resolved parameters.
uint64_t EstimateBuildings(double area, const v1::CellParams& params);

// The work of generating the same, as a number of lots.
double EstimateLoad(double area, const v1::CellParams& params);

}  // namespace citygen
