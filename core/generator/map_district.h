// A city that is made from a text map. It has no cells: all of it is the land outside.

#pragma once

#include "core/generator/district.h"
#include "core/packing/pack_map.h"

namespace citygen {

// Covers all that such a city depends on.
Key MapKey(const CityModel& model);

// As MakeDistrict. It has chunks, counts and a packing, and no other stage.
DistrictPtr MakeMapDistrict(Lod lod, const DistrictPtr& previous, Job& job, const District* kin);

// The tiles of a map that meet `window`. Null if none does.
DistrictPtr MakeMapWindow(const Box& window, Lod lod, Job& job);

// The bounds of its tiles.
Box TilesOf(const District& district);

// The map is cell 0. Each connected area of empty squares is a lot, and those that an arch stands
// on are one. Each row of road squares is a primary street, so a wide road is several side by side.
// Of a window, it has only what meets the district's tiles.
Plan MapPlan(const CityModel& model, const District& district);

}  // namespace citygen
