// What is packed where a library lists no models: a house, flats, a tower, an L, a U and an arch.

#pragma once

#include <vector>

#include "core/packing/stock.h"

namespace citygen {

// Their names start with "built_in/", which no model of a user's can.
const std::vector<WeightedModel>& StockShapes();

}  // namespace citygen
