// Drags a node of a city on a server of its own while others watch, and prints one JSON object.

#include <fstream>
#include <iostream>
#include <sstream>

#include "absl/strings/numbers.h"
#include "absl/synchronization/mutex.h"
#include "core/document/json.h"
#include "tests/bench/load/baselines.h"
#include "tests/bench/load/drag.h"

namespace citygen::load {
namespace {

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

void Run(const v1::City& city, int watchers, int seconds, int rate) {
  const ChildServer server;
  const DragReport report = Drag(server, city, watchers, seconds, rate);
  const Samples echo = TimeEcho(static_cast<size_t>(Percentile(report.bytes, 50)));
  const double updates = static_cast<double>(report.bytes.size()) / watchers / report.seconds;
  JsonList megabytes;
  for (const double sample : report.megabytes) megabytes.Add(Decimal{sample, 0});
  const std::pair<const char*, std::string> members[] = {
      {"watchers", Text(watchers)},
      {"moves_per_second", Text(Decimal{seconds * rate / report.seconds, 1})},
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
      {"mb_over_time", Text("[", megabytes.text(), "]")},
  };
  std::cout << "{\"buildings\": " << report.buildings;
  for (const auto& [name, value] : members) std::cout << ",\n \"" << name << "\": " << value;
  std::cout << "}\n";
}

}  // namespace
}  // namespace citygen::load

int main(int argc, char** argv) try {
  const auto number = [&](int index, int most) {
    int value = 0;
    if (argc == 5 && absl::SimpleAtoi(argv[index], &value) && value >= 1 && value <= most) {
      return value;
    }
    throw std::runtime_error(
        "expected CITY.json WATCHERS (1 to 2000) SECONDS (1 to 3600) MOVES_PER_SECOND (1 to 240)");
  };
  const int watchers = number(2, 2000);
  const int seconds = number(3, 3600);
  const int rate = number(4, 240);
  // As in the server.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  citygen::load::Run(citygen::load::ReadCity(argv[1]), watchers, seconds, rate);
  return 0;
} catch (const std::exception& error) {
  std::cerr << "citygen-load: " << error.what() << "\n";
  return 1;
}
