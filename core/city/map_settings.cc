#include "core/city/map_settings.h"

#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/city/capacity.h"
#include "core/document/fields.h"
#include "core/document/presets.h"
#include "core/packing/stock.h"
#include "core/textmap/text_map.h"

namespace citygen {
namespace {

constexpr double kDefaultSquareSize = 10;  // Metres.
// Of the occupancy grid: the largest map, with the default square and resolution.
constexpr uint64_t kMostGridSquares = 100'000'000;

absl::StatusOr<std::shared_ptr<const TextMap>> ReadTextMap(const v1::TextMap& spec,
                                                           const AssetSource& assets) {
  if (!spec.has_file()) return absl::InvalidArgumentError("textMap: it needs a file");
  ASSIGN_OR_RETURN(const AssetView file, assets.View(spec.file()));
  absl::StatusOr<SquareGrid<MapSquare>> squares = ParseTextMap(file.bytes);
  if (!squares.ok()) {
    return absl::InvalidArgumentError(Text("textMap: ", Quote(spec.file().path()), ": ",
                                           std::string(squares.status().message())));
  }
  return std::make_shared<const TextMap>(
      *std::move(squares), spec.has_square_size() ? spec.square_size() : kDefaultSquareSize);
}

}  // namespace

absl::StatusOr<std::shared_ptr<const TextMap>> LoadTextMap(const v1::City& settings,
                                                           const Network& before,
                                                           const AssetSource& assets) {
  if (!settings.has_text_map()) return nullptr;
  v1::Terrain land = settings.terrain();
  land.clear_georeference();
  if (land.ByteSizeLong() > 0 || settings.has_infinite_layout()) {
    return absl::InvalidArgumentError(
        "textMap: a city that is made from a text map lies on flat land, and has no terrain, water "
        "or layout but the map's");
  }
  std::shared_ptr<const TextMap> map = before.text_map;
  if (map == nullptr || !Same(before.settings->text_map(), settings.text_map())) {
    ASSIGN_OR_RETURN(map, ReadTextMap(settings.text_map(), assets));
  }
  const uint64_t fineness = map->Subdivisions(
      ResolveCellParams(settings.cell_defaults(), {}).buildings().packing().resolution());
  const uint64_t squares = map->squares.values().size() * fineness * fineness;
  if (squares > kMostGridSquares) {
    return absl::ResourceExhaustedError(
        Text("textMap: its occupancy grid would have ", squares, " squares, and ", kMostGridSquares,
             " are allowed; raise buildings.packing.resolution, or lower textMap.squareSize"));
  }
  return map;
}

uint64_t EstimateMapBuildings(const Network& network) {
  if (network.text_map == nullptr) return 0;
  const TextMap& map = *network.text_map;
  v1::CellParams params = ResolveCellParams(network.settings->cell_defaults(), {});
  params.mutable_buildings()->mutable_packing()->set_share(1);
  const double area = map.empty_squares * map.square_size * map.square_size;
  const v1::PackingParams& packing = params.buildings().packing();
  double weights = 0;
  double taken = 0;
  for (const v1::ModelShare& share : params.buildings().models()) {
    const Model& model = **std::ranges::find(network.models, share.name(), &Model::name);
    const double scale = std::clamp((packing.min_scale() + packing.max_scale()) / 2,
                                    model.min_scale, model.max_scale);
    const double margin = packing.gap() + packing.resolution() / 2;
    const double weight = share.has_weight() ? share.weight() : 1;
    weights += weight;
    taken += weight * (model.size.x * scale + margin) * (model.size.y * scale + margin);
  }
  if (weights == 0) return EstimateBuildings(area, params);
  // Each pass draws for its share of what is left, and the land holds only so many.
  const double each = taken / weights;
  return area *
         std::min(packing.passes() * packing.cover() / std::max(each, kLeastPackedArea), 1 / each);
}

absl::Status CheckMapCity(const Network& network, const CityLimits& limits) {
  if (network.text_map == nullptr) return absl::OkStatus();
  if (network.nodes().size() > 0) {
    return absl::FailedPreconditionError(
        "a city that is made from a text map cannot have nodes or roads; draw roads in the map");
  }
  const uint64_t buildings = EstimateMapBuildings(network);
  return CheckCount(buildings, "buildings", limits.max_buildings, "max-buildings");
}

}  // namespace citygen
