// How quickly models are placed, and what they cost on the wire. All run on one thread.

#include <benchmark/benchmark.h>

#include "core/generator/generator.h"
#include "core/textmap/pack_map.h"
#include "tests/support/box_models.h"

namespace citygen {
namespace {

// The side of the map that takes just over 100,000 models in 3D.
constexpr int kHundredThousand = 510;

const std::map<std::string, double> kMix = {{"l", 1}, {"u", 1}, {"t", 1}, {"arch", 1}, {"hut", 4}};

CityModel MapCity(int side, BoxAssets& assets) {
  assets.files["map.txt"] = RandomMap(Key(1), side);
  v1::City city;
  city.mutable_text_map()->mutable_file()->set_path("map.txt");
  AddBoxModels(kMix, city);
  return CityModel::Load(city, assets).value();
}

// From the text to the list of placed models, with their occupancy grids.
void PackAMap(benchmark::State& state) {
  BoxAssets assets;
  const CityModel city = MapCity(static_cast<int>(state.range(0)), assets);
  std::vector<WeightedModel> models;
  for (const ModelPtr& model : city.models()) models.push_back({model, kMix.at(model->name)});
  const PackingRules rules = {.three_d = state.range(1) == 3, .min_scale = 0.7, .max_scale = 1.3};
  while (state.KeepRunning()) {
    const TextMap map(ParseTextMap(assets.files["map.txt"]).value(), 10);
    state.counters["instances"] = PackMap(map, models, rules, Key(1)).placed.size();
  }
}
BENCHMARK(PackAMap)
    ->ArgNames({"side", "dimensions"})
    ->ArgsProduct({{kHundredThousand, 1000}, {2, 3}})
    ->Unit(benchmark::kMillisecond);

// Every chunk of the city. The bytes are those of the buildings' chunks and of their descriptions.
void TimeBuild(const CityModel& city, benchmark::State& state) {
  const ThreadPool pool(1);
  std::shared_ptr<const CityBuild> build;
  while (state.KeepRunning()) build = Generator(pool).Build(city);
  size_t bytes = 0;
  for (const ChunkPtr& chunk : build->Chunks()) {
    if (chunk->info().layer() != v1::LAYER_BUILDINGS) continue;
    bytes += chunk->Encoded(v1::ENCODING_COMPACT).size() + chunk->info().ByteSizeLong();
  }
  const double instances = build->counts().buildings;
  state.counters["instances"] = instances;
  state.counters["bytes_each"] = bytes / instances;
  state.counters["placing_ms"] =
      1000 * build->metrics().stage_seconds[static_cast<size_t>(Stage::kBuildings)];
}

void BuildAMap(benchmark::State& state) {
  BoxAssets assets;
  TimeBuild(MapCity(static_cast<int>(state.range(0)), assets), state);
}
BENCHMARK(BuildAMap)
    ->ArgName("side")
    ->Arg(kHundredThousand)
    ->Arg(1000)
    ->Unit(benchmark::kMillisecond);

// Cells of 500 m on hills, without trees or lamps, with models on lots or packed into the blocks.
void BuildCells(benchmark::State& state) {
  constexpr int kNodes = 12;
  v1::City city;
  city.mutable_terrain()->mutable_hills();
  for (int id = 1; id <= kNodes * kNodes; ++id) {
    const int column = (id - 1) % kNodes;
    const int row = (id - 1) / kNodes;
    v1::Node& node = *city.add_nodes();
    node.set_id(id);
    node.set_x(500 * column);
    node.set_y(500 * row);
    for (const int other : {column > 0 ? id - 1 : 0, row > 0 ? id - kNodes : 0}) {
      if (other == 0) continue;
      v1::Road& road = *city.add_roads();
      road.set_node_a(other);
      road.set_node_b(id);
    }
  }
  AddBoxModels(kMix, city);
  v1::CellParams& params = *city.mutable_cell_defaults();
  params.mutable_blocks()->set_tree_density(0);
  params.mutable_blocks()->set_lamp_spacing(0);
  params.mutable_buildings()->mutable_packing()->set_share(state.range(0));
  TimeBuild(CityModel::Load(city, BoxAssets()).value(), state);
}
BENCHMARK(BuildCells)->ArgName("packed")->Arg(0)->Arg(1)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace citygen
