#include "core/import/roads/osm_ways.h"

#include <unordered_map>

#include "core/base/append.h"
#include "core/base/status_macros.h"

namespace citygen {
namespace {

struct NodePlace {
  std::optional<Vec2> place;
  int64_t version = 0;
};

absl::Status FindPlaces(std::string_view bytes, FileFormat::Id format,
                        std::vector<OsmObject>& ways) {
  std::unordered_map<int64_t, NodePlace> nodes;
  for (const OsmObject& way : ways) {
    for (const auto& [node, place] : way.points) {
      if (node && !nodes[*node].place) nodes[*node].place = place;
    }
  }
  const auto visit = [&](const OsmObject& node) {
    const auto known = nodes.find(node.id);
    // Overpass's `out ids` gives nodes without their places.
    if (known != nodes.end() && node.version >= known->second.version &&
        (node.place || node.deleted))
      known->second = {node.deleted ? std::nullopt : node.place, node.version};
    return absl::OkStatus();
  };
  RETURN_IF_ERROR(ScanOsm(bytes, format, OsmObject::Kind::kNode, visit).status());
  for (OsmObject& way : ways) {
    for (auto& [node, place] : way.points) {
      if (node) place = nodes[*node].place;
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<OsmWays> ReadOsmWays(std::string_view bytes, FileFormat::Id format,
                                    absl::FunctionRef<bool(const OsmObject&)> wanted,
                                    size_t most_points) {
  OsmWays read;
  std::unordered_map<int64_t, size_t> indices;
  size_t points = 0;
  const auto visit = [&](const OsmObject& way) {
    read.untagged += way.tags.empty() && !way.deleted;
    if (const auto known = indices.find(way.id); known != indices.end()) {
      OsmObject& earlier = read.ways[known->second];
      // Only a history has two versions. Overpass repeats a way, with or without its tags or
      // nodes; and some programs give all ways one id.
      if (way.version > earlier.version && earlier.version > 0) {
        earlier.deleted = true;
      } else if ((way.version > 0 && way.version < earlier.version) || way.points.empty() ||
                 way.points == earlier.points) {
        return absl::OkStatus();
      } else if (earlier.points.empty()) {
        earlier.points = way.points;
        return absl::OkStatus();
      }
    }
    if (!wanted(way)) return absl::OkStatus();
    read.deleted += way.deleted;
    indices[way.id] = read.ways.size();
    read.ways.push_back(way);
    if ((points += way.points.size() + 1) <= most_points) return absl::OkStatus();
    return absl::ResourceExhaustedError(
        Text("it has over ", most_points, " points of such ways; cut a city out of it first"));
  };
  ASSIGN_OR_RETURN(read.remark, ScanOsm(bytes, format, OsmObject::Kind::kWay, visit));
  std::erase_if(read.ways, [](const OsmObject& way) { return way.deleted; });
  if (!read.ways.empty()) RETURN_IF_ERROR(FindPlaces(bytes, format, read.ways));
  return read;
}

}  // namespace citygen
