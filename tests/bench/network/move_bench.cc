// What the document costs, without generating anything. A move should cost about the same in a city
// of any size.

#include <benchmark/benchmark.h>

#include "core/document/asset_refs.h"
#include "core/layout/make_city.h"
#include "core/network/edit_outcome.h"

namespace citygen {
namespace {

CityModel Grid(int64_t size) {
  v1::CityRecipe recipe;
  recipe.set_size(size);
  return MakeCity(recipe, NoAssets(), CityLimits::None()).value().model;
}

void Move(benchmark::State& state) {
  const CityModel model = Grid(state.range(0));
  const v1::Node& node = *model.FindNode(NodeId{model.node_count() / 2 + 1});
  v1::Edit edit;
  edit.mutable_move_node()->set_id(node.id());
  edit.mutable_move_node()->set_x(node.x() + 10);
  edit.mutable_move_node()->set_y(node.y());
  while (state.KeepRunning()) model.Apply({&edit, 1}, NoAssets(), {CityLimits::None()}).value();
  state.counters["nodes"] = model.node_count();
}
BENCHMARK(Move)->Arg(4000)->Arg(50'000)->Unit(benchmark::kMillisecond);

void Load(benchmark::State& state) {
  const v1::City city = Grid(state.range(0)).ToProto();
  while (state.KeepRunning()) CityModel::Load(city, NoAssets(), CityLimits::None()).value();
  state.counters["nodes"] = city.nodes_size();
}
BENCHMARK(Load)->Arg(4000)->Arg(50'000)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace citygen
