// How quickly models are placed, and what they cost on the wire. All run on one thread.

#include <benchmark/benchmark.h>

#include "core/generator/generator.h"
#include "core/packing/pack_map.h"
#include "tests/support/box_models.h"

namespace citygen {
namespace {

// The side of the map that takes just over 100,000 models.
constexpr int kHundredThousand = 570;

CityModel MapCity(int side, BoxAssets& assets) {
  assets.files["map.txt"] = RandomMap(Key(1), side);
  v1::City city;
  city.mutable_text_map()->mutable_file()->set_path("map.txt");
  AddBoxModels({{"l", 1}, {"u", 1}, {"t", 1}, {"arch", 1}, {"hut", 4}}, city);
  return CityModel::Load(city, assets).value();
}

// From the text to the list of placed models, with their occupancy grids.
void PackAMap(benchmark::State& state) {
  BoxAssets assets;
  const CityModel city = MapCity(static_cast<int>(state.range(0)), assets);
  std::vector<WeightedModel> models;
  for (const ModelPtr& model : city.models())
    models.push_back({model, model->name == "hut" ? 4.0 : 1});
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
void BuildAMap(benchmark::State& state) {
  BoxAssets assets;
  const CityModel city = MapCity(static_cast<int>(state.range(0)), assets);
  const ThreadPool pool(1);
  std::shared_ptr<const CityBuild> build;
  while (state.KeepRunning()) build = Generator(pool).Build(city);
  double bytes = 0;
  for (const ChunkPtr& chunk : build->Chunks()) {
    if (chunk->info().layer() != v1::LAYER_BUILDINGS) continue;
    bytes += chunk->Encoded(v1::ENCODING_COMPACT).size() + chunk->info().ByteSizeLong();
  }
  state.counters["instances"] = build->counts().buildings;
  state.counters["bytes_each"] = bytes / build->counts().buildings;
}
BENCHMARK(BuildAMap)
    ->ArgName("side")
    ->Arg(kHundredThousand)
    ->Arg(1000)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace citygen
