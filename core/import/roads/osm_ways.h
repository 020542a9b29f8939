// The ways of an OpenStreetMap file that a caller wants, as the map now has them and with the
// places of their nodes. Objects may come in any order, and more than once.

#pragma once

#include "core/import/roads/osm_scan.h"

namespace citygen {

struct OsmWays {
  // In the file's order. A point has no place if the file lacks its node.
  std::vector<OsmObject> ways;
  size_t deleted = 0;   // Wanted ways that the file marks so.
  size_t untagged = 0;  // Ways with no tags at all.
  std::string remark;   // As from ScanOsm.
};

// Refuses over `most_points` points in all.
absl::StatusOr<OsmWays> ReadOsmWays(std::string_view bytes, FileFormat::Id format,
                                    absl::FunctionRef<bool(const OsmObject&)> wanted,
                                    size_t most_points);

}  // namespace citygen
