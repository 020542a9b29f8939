#include <sys/resource.h>

#include <algorithm>
#include <iostream>
#include <set>

#include "client/cli/arguments.h"
#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/input.h"
#include "core/base/append.h"
#include "core/base/status_macros.h"
#include "core/city/edit_outcome.h"
#include "core/generator/generator.h"

namespace citygen::cli {
namespace {

// Each after one more that warms up.
constexpr int kBuilds = 5;
constexpr size_t kMoves = 15;

// Ten metres each; the next is tried if one is refused.
constexpr Vec2 kSteps[] = {{8, 6}, {-6, 8}, {-8, -6}, {6, -8}};

using Clock = std::chrono::steady_clock;

double MillisecondsSince(Clock::time_point start) {
  return std::chrono::duration<double, std::milli>(Clock::now() - start).count();
}

class Samples {
 public:
  void Add(double value) { values_.push_back(value); }
  size_t size() const { return values_.size(); }

  double first() const { return values_.front(); }

  // Of all but the first, as JSON.
  std::string Median(int decimals) const {
    if (values_.size() < 2) return "null";
    std::vector<double> warm(values_.begin() + 1, values_.end());
    std::ranges::sort(warm);
    return Text(Decimal{warm[warm.size() / 2], decimals});
  }

 private:
  std::vector<double> values_;
};

double Encode(const std::vector<ChunkPtr>& chunks, const ThreadPool& pool) {
  std::atomic<size_t> bytes = 0;
  pool.ForEach(chunks.size(),
               [&](size_t i) { bytes += chunks[i]->Encoded(v1::ENCODING_COMPACT).size(); });
  return static_cast<double>(bytes);
}

// Corners of cells, off the city's rim if there are any, in an order that spreads them over it.
std::vector<NodeId> NodesToMove(const CityModel& model) {
  const auto collect = [](const Face& face, std::set<NodeId>& nodes) {
    for (const auto& walk : face.walks) {
      for (const RoadSide& side : walk) nodes.insert({side.road->node_a, side.road->node_b});
    }
  };
  std::set<NodeId> corners;
  std::set<NodeId> rim;
  for (const auto& cell : model.cells()) collect(cell->face, corners);
  collect(model.outside(), rim);
  std::vector<NodeId> nodes;
  std::ranges::set_difference(corners, rim, std::back_inserter(nodes));
  if (nodes.empty()) nodes.assign(rim.begin(), rim.end());
  std::ranges::sort(nodes, {}, [](NodeId id) { return Key(Raw(id)); });
  return nodes;
}

// Returns members of the report.
std::string TimeMoves(Generator& generator, std::shared_ptr<const CityBuild> build,
                      const AssetSource& assets, const ThreadPool& pool) {
  const std::vector<NodeId> nodes = NodesToMove(build->model());
  Samples times;
  Samples encode_times;
  Samples bytes;
  Samples cells;
  for (size_t i = 0; !nodes.empty() && times.size() <= kMoves && i < 20 * kMoves; ++i) {
    const v1::Node& node = *build->model().FindNode(nodes[i % nodes.size()]);
    const Vec2 step = kSteps[(i + i / nodes.size() * (nodes.size() + 1)) % std::size(kSteps)];
    v1::Edit edit;
    edit.mutable_move_node()->set_id(node.id());
    edit.mutable_move_node()->set_x(node.x() + step.x);
    edit.mutable_move_node()->set_y(node.y() + step.y);

    const Clock::time_point start = Clock::now();
    const absl::StatusOr<EditOutcome> outcome = build->model().Apply({&edit, 1}, assets);
    if (!outcome.ok()) continue;
    const std::shared_ptr<const CityBuild> next = generator.Build(outcome->model);
    ChunkDiff diff = next->DiffFrom(*build);
    const Clock::time_point built = Clock::now();
    diff.changed.insert(diff.changed.end(), diff.added.begin(), diff.added.end());
    bytes.Add(Encode(diff.changed, pool));
    encode_times.Add(MillisecondsSince(built));
    times.Add(MillisecondsSince(start));
    cells.Add(static_cast<double>(next->metrics().cells_rebuilt));
    build = next;
  }
  return Text(R"(, "move_ms": )", times.Median(2), R"(, "move_encode_ms": )",
              encode_times.Median(2), R"(, "move_bytes": )", bytes.Median(0), R"(, "move_cells": )",
              cells.Median(0));
}

}  // namespace

absl::Status Bench(const Arguments& arguments) {
  v1::City city;
  RETURN_IF_ERROR(ReadMessage(arguments.input, city));
  const FolderAssets assets(std::filesystem::path(arguments.input).parent_path());
  const ThreadPool pool(arguments.threads);
  std::optional<Progress> progress(std::in_place, "Measuring", arguments.quiet);

  std::optional<Generator> generator;
  std::shared_ptr<const CityBuild> build;
  Samples load_times;
  Samples build_times;
  std::array<Samples, kStageNames.size()> stage_times;
  for (int i = 0; i <= kBuilds; ++i) {
    build.reset();
    generator.emplace(pool);
    const Clock::time_point start = Clock::now();
    const absl::StatusOr<CityModel> model = CityModel::Load(city, assets);
    RETURN_IF_ERROR(About(arguments.input, model.status()));
    if (model->endless()) {
      return About(arguments.input,
                   absl::InvalidArgumentError(
                       "an endless city has no whole to build; bench needs a bounded one"));
    }
    load_times.Add(MillisecondsSince(start));
    build = generator->Build(*model);
    build_times.Add(MillisecondsSince(start));
    for (size_t stage = 0; stage < stage_times.size(); ++stage) {
      stage_times[stage].Add(1000 * build->metrics().stage_seconds[stage]);
    }
    progress->Report(i + 1, kBuilds + 2);
  }
  const Clock::time_point start = Clock::now();
  const double city_bytes = Encode(build->Chunks(), pool);
  const double encode_ms = MillisecondsSince(start);
  const CityCounts counts = build->counts();
  const std::string moves = TimeMoves(*generator, std::move(build), assets, pool);
  progress.reset();

  std::string stages;
  for (size_t stage = 0; stage < stage_times.size(); ++stage) {
    Append(stages, stage == 0 ? "" : ", ", JsonString{kStageNames[stage]}, ": ",
           stage_times[stage].Median(1));
  }
  rusage usage = {};
  getrusage(RUSAGE_SELF, &usage);
  std::cout << Text(R"({"threads": )", pool.threads(), R"(, "cells": )", counts.cells,
                    R"(, "buildings": )", counts.buildings, R"(, "triangles": )", counts.triangles,
                    R"(, "chunks": )", counts.chunks, R"(, "fallbacks": )", counts.fallbacks,
                    R"(, "build_ms": )", build_times.Median(2), R"(, "cold_build_ms": )",
                    Decimal{build_times.first(), 1}, R"(, "load_ms": )", load_times.Median(2),
                    R"(, "stage_ms": {)", stages, R"(}, "encode_ms": )", Decimal{encode_ms, 1},
                    R"(, "city_bytes": )", Decimal{city_bytes, 0}, moves, R"(, "peak_memory_mb": )",
                    usage.ru_maxrss * 1024 / 1'000'000, "}\n");
  return absl::OkStatus();
}

}  // namespace citygen::cli
