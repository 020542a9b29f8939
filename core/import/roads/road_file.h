// The roads of a map file, as they are drawn there.

#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/assets/asset_source.h"
#include "core/geometry/polygon.h"

namespace citygen {

struct RoadFile {
  struct Way {
    Polyline points;
    std::string road_class;  // Empty in a file without classes.
    bool tunnel = false;
    bool bridge = false;
  };

  // Whether x and y are longitude and latitude. If not, they are metres.
  bool placed = true;
  std::vector<Way> ways;
  // How many ways of each class were not asked for.
  std::map<std::string, size_t> left_out;
  // Ways that name nodes which the file lacks. Their other parts are kept.
  size_t clipped = 0;
  size_t shapeless = 0;            // As in VectorFile.
  std::vector<std::string> notes;  // What else was chosen, left out or amiss, a sentence each.
};

// OpenStreetMap data or a vector file, told apart by content. `layer` may be empty.
absl::StatusOr<RoadFile> ReadRoadFile(const v1::AssetRef& file,
                                      const std::set<std::string>& classes,
                                      const AssetSource& assets, const std::string& layer = "");

// `format` is "pbf", "xml" or "json". Objects may come in any order.
absl::StatusOr<RoadFile> ReadOsm(std::string_view bytes, const char* format,
                                 const std::set<std::string>& classes);

// Whether a tunnel or bridge tag says that the way is one.
bool IsAffirmed(std::string_view value);

}  // namespace citygen
