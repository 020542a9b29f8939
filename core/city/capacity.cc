#include "core/city/capacity.h"

#include "absl/strings/str_format.h"
#include "core/base/status_macros.h"
#include "core/city/map_settings.h"
#include "core/document/presets.h"
#include "core/endless/endless_rules.h"
#include "core/network/outer_tiles.h"

namespace citygen {
namespace {

double Load(const CellEntry& cell) { return EstimateLoad(cell.area, *cell.plot->params); }

// Of a cell of four squares with the defaults, which stands for the large generated ones.
double GeneratedLoad(const Network& network) {
  if (network.generated() == nullptr) return 0;
  const double side = 2 * SpacingOf(*network.settings);
  const v1::CellParams params = ResolveCellParams(network.settings->cell_defaults(), {});
  return std::max(EstimateLoad(side * side, params), EstimateStreetLoad(side * side, params));
}

// `old` may be null.
absl::Status CheckCell(const CellEntry& cell, const CellEntry* old, const CityLimits& limits) {
  const auto refusal = [&](const char* what, double load, const char* remedy) {
    return absl::ResourceExhaustedError(absl::StrFormat(
        "cell %d, of %.1f square km, would %s about %.0f lots; the limit max-cell-lots allows 0 to "
        "%d. Divide it with roads, or raise %s",
        cell.record.id(), cell.area / 1e6, what, load, limits.max_cell_lots, remedy));
  };
  if (Load(cell) > limits.max_cell_lots && (!old || Load(cell) > Load(*old))) {
    return refusal("hold", Load(cell), "lots.width and lots.depth");
  }
  if (cell.street_load > limits.max_cell_lots && (!old || cell.street_load > old->street_load)) {
    return refusal("have streets that take as long as", cell.street_load, "streets.segmentSize");
  }
  return absl::OkStatus();
}

// Land is generated round every outer road, however little that encloses.
absl::Status CheckOuterLand(const Face& before, const Face& after, const CityLimits& limits) {
  constexpr double kAreaPerBuilding = 1000;  // Square metres of it that take as long as one.
  constexpr double kAlwaysAllowed = 1e9;
  const double most = std::max(kAlwaysAllowed, kAreaPerBuilding * limits.max_buildings);
  const Vec2 size = HorizonOf(after).size();
  if (before.key == after.key || size.x * size.y <= most) return absl::OkStatus();
  const double area = OuterArea(after);
  if (area <= most || area <= OuterArea(before)) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrFormat(
      "the roads lie so far apart that the land round them would be %.0f square km; the limit "
      "max-buildings allows 0 to %.0f. Are some coordinates not metres from the city's origin?",
      area / 1e6, most / 1e6));
}

}  // namespace

absl::Status CheckCount(uint64_t count, const char* things, uint64_t limit, const char* name) {
  if (count <= limit) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrFormat(
      "the city would have about %d %s; the limit %s allows 0 to %d", count, things, name, limit));
}

absl::Status CheckNetworkSize(const Network& before, const Network& after,
                              const CityLimits& limits) {
  const auto grown = [](const auto& was, const auto& is) {
    return is.size() > was.size() ? is.size() : 0;
  };
  RETURN_IF_ERROR(
      CheckCount(grown(before.nodes(), after.nodes()), "nodes", limits.max_nodes, "max-nodes"));
  return CheckCount(grown(before.roads(), after.roads()), "roads", limits.max_roads, "max-roads");
}

absl::Status CheckCapacity(const Network& before, const Network& after, const CityLimits& limits) {
  for (const CellId id : after.cells().ChangedSince(before.cells())) {
    if (const CellEntry* cell = after.cells().Find(id)) {
      RETURN_IF_ERROR(CheckCell(*cell, before.cells().Find(id), limits));
    }
  }
  RETURN_IF_ERROR(CheckNetworkSize(before, after, limits));
  RETURN_IF_ERROR(CheckMapCity(after, limits));
  if (after.generated() != nullptr) {
    const bool grown =
        before.generated() != after.generated() && GeneratedLoad(after) > GeneratedLoad(before);
    return CheckCount(grown ? GeneratedLoad(after) : 0, "lots in a large cell",
                      limits.max_cell_lots, "max-cell-lots");
  }
  RETURN_IF_ERROR(CheckOuterLand(*before.outside, *after.outside, limits));
  RETURN_IF_ERROR(CheckCount(after.buildings() > before.buildings() ? after.buildings() : 0,
                             "buildings", limits.max_buildings, "max-buildings"));
  return CheckCount(after.street_load() > before.street_load() ? after.street_load() : 0,
                    "buildings' worth of streets", limits.max_buildings, "max-buildings");
}

}  // namespace citygen
