#pragma once

#include "core/import/roads/road_file.h"

namespace citygen {

// Takes out the tunnels that are longer than `longest`, and returns how many. Ways that continue
// one another are one tunnel; two that only share a mouth are not.
size_t RemoveLongTunnels(double longest, std::vector<RoadFile::Way>& ways);

}  // namespace citygen
