#pragma once

#include "citygen/v1/city.pb.h"
#include "tests/bench/load/child_server.h"
#include "tests/bench/load/samples.h"

namespace citygen::load {

struct DragReport {
  uint64_t buildings = 0;
  double loaded_megabytes = 0;  // Once every watcher has the city.
  Samples megabytes;            // At each tenth of the drag.
  double seconds = 0;           // More than was asked for, if replies could not keep up.
  double server_cores = 0;
  // From sending a move: until its reply, and for each watcher until the first commit that includes
  // it. So a revision that a watcher skips counts with the wait for a later one.
  Samples reply_ms;
  Samples commit_ms;
  // For each update that a watcher received.
  Samples build_ms;
  Samples encode_ms;
  Samples bytes;
};

struct DragPlan {
  int watchers = 1;
  int seconds = 1;
  int rate = 1;    // Moves a second.
  int radius = 0;  // Metres that each watcher sees round the node; 0 for the whole city.
};

// Moves the node nearest the city's middle, 10 m each time and never twice to one place. Each
// watcher has a connection of its own, and takes the compact encoding in full detail.
DragReport Drag(const ChildServer& server, const v1::City& city, const DragPlan& plan);

}  // namespace citygen::load
