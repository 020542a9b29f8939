// What the document costs, without generating anything. A move should cost about the same in a city
// of any size.

#include <benchmark/benchmark.h>

#include "core/city/edit_outcome.h"
#include "core/document/asset_refs.h"
#include "core/layout/make_city.h"

namespace citygen {
namespace {

CityModel Grid(int64_t size) {
  v1::CityRecipe recipe;
  recipe.set_size(size);
  return MakeCity(recipe, NoAssets(), CityLimits::None()).value().model;
}

void TimeMove(benchmark::State& state, const CityModel& model, const v1::Node& node) {
  v1::Edit edit;
  edit.mutable_move_node()->set_id(node.id());
  edit.mutable_move_node()->set_x(node.x() + 10);
  edit.mutable_move_node()->set_y(node.y());
  while (state.KeepRunning()) model.Apply({&edit, 1}, NoAssets(), {CityLimits::None()}).value();
  state.counters["nodes"] = model.node_count();
}

void Move(benchmark::State& state) {
  const CityModel model = Grid(state.range(0));
  TimeMove(state, model, *model.FindNode(NodeId{model.node_count() / 2 + 1}));
}
BENCHMARK(Move)->Arg(4000)->Arg(50'000)->Unit(benchmark::kMillisecond);

void Load(benchmark::State& state) {
  const v1::City city = Grid(state.range(0)).ToProto();
  while (state.KeepRunning()) CityModel::Load(city, NoAssets(), CityLimits::None()).value();
  state.counters["nodes"] = city.nodes_size();
}
BENCHMARK(Load)->Arg(4000)->Arg(50'000)->Unit(benchmark::kMillisecond);

CityModel Endless() {
  v1::CityRecipe recipe;
  recipe.set_layout(v1::LAYOUT_INFINITE);
  return MakeCity(recipe, NoAssets()).value().model;
}

void EndlessMove(benchmark::State& state) {
  const CityModel model = Endless();
  TimeMove(state, model, *model.NodesIn({{0, 0}, {1000, 1000}}).at(0));
}
BENCHMARK(EndlessMove)->Unit(benchmark::kMillisecond);

// Lists the cells of a square window: always a new one, or always the same.
void EndlessWindow(benchmark::State& state) {
  const CityModel model = Endless();
  const auto side = static_cast<double>(state.range(0));
  Vec2 corner;
  model.CellsIn({corner, {side, side}});
  while (state.KeepRunning()) {
    corner.x += 5e4 * static_cast<double>(state.range(1));
    if (corner.x > 1e7) corner = {0, corner.y + 5e4};
    state.counters["cells"] = model.CellsIn({corner, corner + Vec2{side, side}}).size();
  }
}
BENCHMARK(EndlessWindow)
    ->ArgNames({"side", "new"})
    ->ArgsProduct({{2000, 4000, 25'000}, {1, 0}})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace citygen
