#include "server/resources/estimates.h"

#include <algorithm>
#include <cmath>

#include "citygen/v1/edit.pb.h"
#include "citygen/v1/recipe.pb.h"
#include "core/network/cell_estimates.h"

namespace citygen::server {
namespace {

// A node has its share of roads and cells.
constexpr uint64_t kModelBytesPerNode = 5 << 10;
// With what the allocator keeps for a while of the steps before.
constexpr uint64_t kLoadingBytesPerNode = 12 << 10;
constexpr uint64_t kDocumentBytesPerNode = 800;
constexpr uint64_t kParsedBytesPerByte = 8;
constexpr uint64_t kEmptyModelBytes = 64 << 10;
// Half of the most that an endless city remembers of its network.
constexpr uint64_t kEndlessModelBytes = 30 << 20;

constexpr uint64_t kBytesPerBuilding = 4 << 10;
constexpr double kBytesPerBlock = 30 << 10;
constexpr double kBytesPerSquareMetre = 2;  // Ground and trees.

uint64_t CellsBytes(std::span<const std::shared_ptr<const PlottedCell>> cells) {
  uint64_t bytes = 0;
  for (const auto& cell : cells) bytes += GeometryBytes(*cell);
  return bytes;
}

}  // namespace

uint64_t ModelBytes(const CityModel& model) {
  return (model.endless() ? kEndlessModelBytes : kEmptyModelBytes) +
         model.node_count() * kModelBytesPerNode + model.AssetMemoryUsed();
}

uint64_t DocumentBytes(const CityModel& model) {
  return model.node_count() * kDocumentBytesPerNode;
}

uint64_t ParsingBytes(uint64_t serialised) { return serialised * kParsedBytesPerByte; }

uint64_t LoadingBytes(const v1::City& document) {
  const uint64_t nodes = std::max(document.nodes_size(), document.roads_size() / 2);
  return kEmptyModelBytes + nodes * kLoadingBytesPerNode;
}

uint64_t MakingBytes(const v1::CityRecipe& recipe) {
  // The recipe has not been checked yet, and one of more nodes than this is refused at once.
  constexpr double kMostNodesAcross = 501;
  const double across =
      (recipe.has_size() ? recipe.size() : 2000) / (recipe.has_spacing() ? recipe.spacing() : 500);
  if (!(across >= 0 && across < kMostNodesAcross)) return 0;
  return static_cast<uint64_t>(std::pow(across + 1, 2)) * kLoadingBytesPerNode;
}

uint64_t EditingBytes(const CityModel& model, std::span<const v1::Edit> edits) {
  const bool plots_every_road = std::ranges::any_of(edits, [](const v1::Edit& edit) {
    return edit.has_set_seed() || edit.has_set_terrain() || edit.has_set_road_defaults() ||
           edit.has_set_cell_defaults();
  });
  return plots_every_road ? model.node_count() * kLoadingBytesPerNode : 0;
}

uint64_t GeometryBytes(const PlottedCell& cell) {
  const double area = Area(cell.polygon);
  const v1::StreetParams& streets = cell.params->streets();
  const double blocks = streets.pattern() == v1::STREET_PATTERN_NONE
                            ? 1
                            : area / (streets.segment_size() * streets.segment_size() *
                                      std::max(1.0, streets.aspect()));
  return EstimateBuildings(area, *cell.params) * kBytesPerBuilding +
         static_cast<uint64_t>(blocks * kBytesPerBlock + area * kBytesPerSquareMetre);
}

uint64_t GeometryBytes(const CityModel& model) {
  if (model.text_map()) return model.estimated_buildings() * kBytesPerBuilding;
  return CellsBytes(model.cells());
}

uint64_t GeometryBytes(const CityModel& model, const Box& window) {
  // A map is packed whole.
  return model.text_map() ? GeometryBytes(model) : CellsBytes(model.CellsIn(window));
}

}  // namespace citygen::server
