// How much a cell will hold, judged before any of it is generated.

#pragma once

#include <cstdint>

#include "citygen/v1/params.pb.h"

namespace citygen {

// In `area` square metres with these resolved parameters.
uint64_t EstimateBuildings(double area, const v1::CellParams& params);

// The work of filling the same, as a number of lots.
double EstimateLoad(double area, const v1::CellParams& params);

// The same for its streets alone, which cost time however little is built along them.
double EstimateStreetLoad(double area, const v1::CellParams& params);

}  // namespace citygen
