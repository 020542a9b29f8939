#pragma once

#include <memory>
#include <vector>

#include "citygen/v1/watch.pb.h"
#include "tests/bench/load/child_server.h"
#include "tests/bench/load/samples.h"

namespace citygen::load {

struct Arrival {
  Clock::time_point time;
  uint64_t revision;
  double build_ms;
  double encode_ms;
  uint64_t bytes;
  uint64_t buildings;
};

// Watchers with a connection each, which parse all that they are sent. Two threads read for all of
// them: with a thread each, they would take far more of the machine than the server does.
class Audience {
 public:
  // Returns once each holds all that it asked for. Each reads on until the commit of `last`.
  Audience(const ChildServer& server, const v1::WatchCityRequest& request, int watchers,
           uint64_t last, std::chrono::seconds patience);
  ~Audience();

  // Waits for that, and gives each watcher's complete commits.
  std::vector<std::vector<Arrival>> Finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace citygen::load
