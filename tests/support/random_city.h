// Seeded networks and edits, for property tests. Link citygen_random_city.

#pragma once

#include "citygen/v1/edit.pb.h"
#include "core/city/city_model.h"
#include "core/document/asset_refs.h"
#include "core/geometry/key.h"

namespace citygen {

// A document about `size` metres across that loads: a jittered grid on hills or flat land, with
// roads missing, roads that cross, a dead end, an island, and a preset drawn for each cell.
v1::City RandomCity(Key key, double size = 900);

// An edit of any kind that names things in `model` and lies near them. Some are refused.
v1::Edit RandomEdit(Key key, const CityModel& model);
// The same for the things in a window.
v1::Edit RandomEdit(Key key, const CityModel& model, const Box& window);

}  // namespace citygen
