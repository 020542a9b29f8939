// Drags a node while others watch, or flies over an endless city, on a server of its own. Prints
// one JSON object.

#include <fstream>
#include <iostream>
#include <sstream>

#include "absl/strings/numbers.h"
#include "absl/synchronization/mutex.h"
#include "core/document/json.h"
#include "tests/bench/load/baselines.h"
#include "tests/bench/load/drag.h"
#include "tests/bench/load/flight.h"

namespace citygen::load {
namespace {

constexpr int kCacheMegabytes = 256;

v1::City ReadCity(const std::string& path) {
  const std::ifstream file(path);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream text;
  text << file.rdbuf();
  v1::City city;
  if (const absl::Status status = ParseJson(text.str(), city); !status.ok()) {
    throw std::runtime_error(path + ": " + std::string(status.message()));
  }
  return city;
}

std::string ListOf(const Samples& samples) {
  JsonList list;
  for (const double sample : samples) list.Add(Decimal{sample, 0});
  return Text("[", list.text(), "]");
}

void Print(std::initializer_list<std::pair<const char*, std::string>> members) {
  const char* before = "{";
  for (const auto& [name, value] : members) {
    std::cout << std::exchange(before, ",\n ") << '"' << name << "\": " << value;
  }
  std::cout << "}\n";
}

void RunFlight(int kilometres) {
  const JumpReport jumps = Jump(ChildServer(kCacheMegabytes), std::min(kilometres, 30));
  const ChildServer server(kCacheMegabytes);
  const FlightReport report = Fly(server, kilometres);
  Print({
      {"first_chunks_ms", Summary(jumps.first_chunks_ms)},
      {"whole_view_ms", Summary(jumps.whole_view_ms)},
      {"bytes_per_view", Summary(jumps.view_bytes)},
      {"step_ms", Summary(report.step_ms)},
      {"worst_lag_metres", Text(Decimal{report.worst_lag_metres, 0})},
      {"times_real_time", Text(Decimal{kilometres * 1e3 / kFlightSpeed / report.seconds, 1})},
      {"server_cores", Text(Decimal{report.server_cores, 2})},
      {"bytes_per_km", Text(report.bytes / kilometres)},
      {"cache_budget_mb", Text(kCacheMegabytes)},
      {"peak_mb", Text(Decimal{server.PeakMegabytes(), 0})},
      {"mb_over_time", ListOf(report.megabytes)},
  });
}

void RunDrag(const v1::City& city, const DragPlan& plan) {
  const ChildServer server(kCacheMegabytes);
  const DragReport report = Drag(server, city, plan);
  const Samples echo = TimeEcho(static_cast<size_t>(Percentile(report.bytes, 50)));
  const double updates = static_cast<double>(report.bytes.size()) / plan.watchers / report.seconds;
  Print({
      {"buildings", Text(report.buildings)},
      {"watchers", Text(plan.watchers)},
      {"moves_per_second", Text(Decimal{plan.seconds * plan.rate / report.seconds, 1})},
      {"move_to_commit_ms", Summary(report.commit_ms)},
      {"move_to_reply_ms", Summary(report.reply_ms)},
      {"build_ms", Summary(report.build_ms)},
      {"encode_ms", Summary(report.encode_ms)},
      {"bare_echo_ms", Summary(echo)},
      {"bare_fsync_ms", Summary(TimeSync(server.folder()))},
      {"bytes_per_update", Summary(report.bytes)},
      {"updates_per_watcher_per_second", Text(Decimal{updates, 1})},
      {"server_cores", Text(Decimal{report.server_cores, 2})},
      {"loaded_mb", Text(Decimal{report.loaded_megabytes, 0})},
      {"mb_over_time", ListOf(report.megabytes)},
  });
}

}  // namespace
}  // namespace citygen::load

int main(int argc, char** argv) try {
  const auto number = [&](int index, int most) {
    int value = 0;
    if (index < argc && argc <= 6 && absl::SimpleAtoi(argv[index], &value) && value >= 1 &&
        value <= most) {
      return value;
    }
    throw std::runtime_error(
        "expected CITY.json WATCHERS (1 to 2000) SECONDS (1 to 3600) MOVES_PER_SECOND (1 to 240) "
        "[RADIUS (1 to 100000)], or flight KILOMETRES (1 to 1000)");
  };
  // As in the server.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  namespace load = citygen::load;
  if (argc == 3 && std::string(argv[1]) == "flight") {
    load::RunFlight(number(2, 1000));
    return 0;
  }
  const load::DragPlan plan = {number(2, 2000), number(3, 3600), number(4, 240),
                               argc > 5 ? number(5, 100'000) : 0};
  load::RunDrag(load::ReadCity(argv[1]), plan);
  return 0;
} catch (const std::exception& error) {
  std::cerr << "citygen-load: " << error.what() << "\n";
  return 1;
}
