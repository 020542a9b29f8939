// The generator on the reference city: each stage on one cell, then whole builds and edits.

#include <benchmark/benchmark.h>

#include <fstream>
#include <sstream>

#include "core/chunks/face_chunks.h"
#include "core/city/edit_outcome.h"
#include "core/document/json.h"
#include "core/generator/surroundings.h"
#include "core/mesh/glb.h"
#include "tests/support/cell_records.h"
#include "tests/support/random_city.h"

namespace citygen {
namespace {

using benchmark::DoNotOptimize;

v1::City ReferenceCity() {
  std::stringstream text;
  text << std::ifstream(REFERENCE_CITY).rdbuf();
  v1::City city;
  if (!ParseJson(text.str(), city).ok()) std::abort();
  return city;
}

// The reference city's nodes, repeated in a grid of `across` squared.
v1::City Enlarged(int across) {
  const v1::City reference = ReferenceCity();
  v1::City city = reference;
  city.clear_nodes();
  city.clear_roads();
  for (int i = 0; i < across * across; ++i) {
    const int column = i % across;
    const int row = i / across;
    v1::Node& node = *city.add_nodes() = reference.nodes(row % 9 * 9 + column % 9);
    node.set_id(i + 1);
    node.set_x(node.x() + 500 * (column - column % 9));
    node.set_y(node.y() + 500 * (row - row % 9));
    for (const int other : {column > 0 ? i : 0, row > 0 ? i + 1 - across : 0}) {
      if (other == 0) continue;
      v1::Road& road = *city.add_roads();
      road.set_id(city.roads_size());
      road.set_node_a(other);
      road.set_node_b(i + 1);
    }
  }
  return city;
}

CityModel Loaded(const v1::City& city) { return CityModel::Load(city, NoAssets()).value(); }

struct OneCell {
  CityModel model = Loaded(ReferenceCity());
  DistrictPtr district = DistrictOf(model, 27);
  const FaceRecords& records = *district->records;
  const PlottedCell& cell = *records.cell;
  const v1::CellParams& params = *cell.params;
  const Terrain& terrain = *model.terrain();
};

template <typename Work>
void Stage(benchmark::State& state, Work work) {
  static const OneCell* const one = new OneCell;
  for ([[maybe_unused]] auto round : state) work(*one);
}

template <typename Work>
void BlockStage(benchmark::State& state, Work work) {
  Stage(state, [&](const OneCell& c) {
    for (const BuiltBlock& built : c.records.blocks) DoNotOptimize(work(c, built));
  });
}

void CellPrimaryRoads(benchmark::State& state) {
  Stage(state, [](auto& c) {
    DoNotOptimize(MakeBoundary(SurroundingsOf(c.cell.face, c.model), c.terrain));
  });
}
void CellStreets(benchmark::State& state) {
  Stage(state, [](auto& c) {
    DoNotOptimize(LayStreets(*c.records.boundary, c.terrain, c.params, Key(), c.cell.anchor,
                             c.cell.anchor_direction));
  });
}
void CellKerbs(benchmark::State& state) {
  Stage(state, [](auto& c) {
    DoNotOptimize(LayKerbs(*c.records.boundary, c.records.layout->streets, c.params.blocks()));
  });
}
void CellBlocks(benchmark::State& state) {
  BlockStage(state, [](auto& c, auto& b) {
    return MakeBlock(b.block->outline, c.terrain, c.params.blocks(), false);
  });
}
void CellLots(benchmark::State& state) {
  BlockStage(state,
             [](auto& c, auto& b) { return MakeLots(b.block->parcels, c.params.lots(), Key()); });
}
void CellBuildings(benchmark::State& state) {
  BlockStage(state, [](auto& c, auto& b) {
    return DesignBuildings(*b.lots, b.block->ground, c.params.buildings(), *c.records.facades);
  });
}
void CellChunks(benchmark::State& state) {
  const ThreadPool pool(1);
  const BuildOptions options;
  Stage(state, [&](auto& c) {
    Job job(pool, options);
    ChunkSetBuilder chunks(v1::OWNER_KIND_CELL, Raw(c.cell.id));
    AddFace(c.records, c.model.terrain(), false, chunks);
    DoNotOptimize(std::move(chunks).Finish(nullptr, c.terrain, job));
  });
}
void CellCompactEncoding(benchmark::State& state) {
  Stage(state, [](const OneCell& c) {
    for (const ChunkSet::Entry& entry : c.district->chunks.entries) {
      if (entry.chunk) DoNotOptimize(EncodeCompact(entry.chunk->mesh()));
    }
  });
}
BENCHMARK(CellPrimaryRoads)->Unit(benchmark::kMicrosecond);
BENCHMARK(CellStreets)->Unit(benchmark::kMicrosecond);
BENCHMARK(CellKerbs)->Unit(benchmark::kMicrosecond);
BENCHMARK(CellBlocks)->Unit(benchmark::kMicrosecond);
BENCHMARK(CellLots)->Unit(benchmark::kMicrosecond);
BENCHMARK(CellBuildings)->Unit(benchmark::kMicrosecond);
BENCHMARK(CellChunks)->Unit(benchmark::kMicrosecond);
BENCHMARK(CellCompactEncoding)->Unit(benchmark::kMicrosecond);

void CountBytes(std::span<const ChunkPtr> chunks, benchmark::State& state) {
  for (const ChunkPtr& chunk : chunks) {
    const double kilobytes = chunk->Encoded(v1::ENCODING_COMPACT).size() / 1e3;
    state.counters[v1::Layer_Name(chunk->info().layer()).substr(6) + "_kB"] += kilobytes;
    state.counters["all_kB"] += kilobytes;
    state.counters["chunks"] += 1;
  }
}

void TimeBuilds(benchmark::State& state, const v1::City& city, int threads, bool count_bytes) {
  const CityModel model = Loaded(city);
  const ThreadPool pool(threads);
  std::shared_ptr<const CityBuild> build = Generator(pool).Build(model);
  for ([[maybe_unused]] auto round : state) {
    state.PauseTiming();
    build = nullptr;
    state.ResumeTiming();
    build = Generator(pool).Build(model);
  }
  state.counters["buildings"] = build->counts().buildings;
  state.counters["held_MB"] = build->MemoryUsed() / 1e6;
  if (count_bytes) CountBytes(build->Chunks(), state);
}

// Arguments: nodes across, and threads. 26 nodes across make ten times the cells of 9.
void FullBuild(benchmark::State& state) {
  TimeBuilds(state, Enlarged(state.range(0)), state.range(1), state.range(1) == 1);
}
BENCHMARK(FullBuild)
    ->Args({9, 1})
    ->Args({9, 2})
    ->Args({26, 2})
    ->MeasureProcessCPUTime()
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

void TensorCity(benchmark::State& state) {
  v1::City city = Enlarged(4);
  city.mutable_cell_defaults()->Clear();
  city.mutable_cell_defaults()->set_preset("terraces");
  TimeBuilds(state, city, 2, false);
}
BENCHMARK(TensorCity)->MeasureProcessCPUTime()->UseRealTime()->Unit(benchmark::kMillisecond);

// Applies the edit, rebuilds, and encodes what changed.
template <typename MakeEdit>
void TimeEdits(benchmark::State& state, MakeEdit make_edit) {
  const ThreadPool pool(2);
  Generator generator(pool);
  auto build = generator.Build(Loaded(Enlarged(state.range(0))));
  int round = 0;
  for ([[maybe_unused]] auto unused : state) {
    const v1::Edit edit = make_edit(build->model(), round++);
    auto next = generator.Build(build->model().Apply({&edit, 1}, NoAssets())->model);
    ChunkDiff diff = next->DiffFrom(*build);
    diff.changed.insert(diff.changed.end(), diff.added.begin(), diff.added.end());
    pool.ForEach(diff.changed.size(),
                 [&](size_t i) { diff.changed[i]->Encoded(v1::ENCODING_COMPACT); });
    CountBytes(diff.changed, state);
    build = std::move(next);
  }
  for (auto& [name, counter] : state.counters) counter.flags = benchmark::Counter::kAvgIterations;
}

// Nine nodes in turn go 10 m out, and then back. `node_of` gives their ids.
template <typename NodeOf>
void TimeMoves(benchmark::State& state, NodeOf node_of) {
  TimeEdits(state, [&](const CityModel& model, int round) {
    const v1::Node& node =
        *model.FindNode(static_cast<NodeId>(node_of(state.range(0), round / 2 % 9)));
    const double sign = round % 2 == 0 ? 1 : -1;
    v1::Edit edit;
    edit.mutable_move_node()->set_id(node.id());
    edit.mutable_move_node()->set_x(node.x() + 8 * sign);
    edit.mutable_move_node()->set_y(node.y() + 6 * sign);
    return edit;
  });
}

void Move(benchmark::State& state) {
  TimeMoves(state,
            [](int across, int turn) { return (2 + turn / 3 * 2) * across + 3 + turn % 3 * 2; });
}
void MoveOnRim(benchmark::State& state) {
  TimeMoves(state, [](int across, int turn) {
    const int step = 2 + turn / 3 * 2;
    return turn % 3 == 0 ? step + 1 : step * across + (turn % 3 == 1 ? 1 : across);
  });
}
BENCHMARK(Move)->Arg(9)->Arg(26)->Iterations(72)->MeasureProcessCPUTime()->UseRealTime()->Unit(
    benchmark::kMillisecond);
BENCHMARK(MoveOnRim)->Arg(9)->Arg(26)->Iterations(72)->MeasureProcessCPUTime()->UseRealTime()->Unit(
    benchmark::kMillisecond);

void ChangeHeight(benchmark::State& state) {
  TimeEdits(state, [](const CityModel& model, int round) {
    v1::Edit edit;
    edit.mutable_set_cell_params()->set_id(Raw(model.cells()[27]->id));
    edit.mutable_set_cell_params()->mutable_params()->mutable_buildings()->set_height(
        30 + round % 2 * 9);
    return edit;
  });
}
BENCHMARK(ChangeHeight)
    ->Arg(9)
    ->MeasureProcessCPUTime()
    ->UseRealTime()
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace citygen
