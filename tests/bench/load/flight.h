#pragma once

#include "tests/bench/load/child_server.h"
#include "tests/bench/load/samples.h"

namespace citygen::load {

inline constexpr double kFlightSpeed = 200;  // Metres a second.

// For views of places that the server has never seen, each on a new stream: from the call until the
// first commit that has chunks, and until the view is complete.
struct JumpReport {
  Samples first_chunks_ms;
  Samples whole_view_ms;
  Samples view_bytes;
};

struct FlightReport {
  Samples step_ms;  // From moving the viewport until the view is complete again.
  // How far the last complete view would ever have trailed a camera that did not wait for it.
  double worst_lag_metres = 0;
  double seconds = 0;
  double server_cores = 0;
  uint64_t bytes = 0;
  Samples megabytes;  // At each tenth of the flight.
};

// Both make an endless city with the default settings, and see 2 km in every direction.
JumpReport Jump(const ChildServer& server, int places);

// Flies straight. The viewport moves 50 m at a time, as soon as the view is complete.
FlightReport Fly(const ChildServer& server, int kilometres);

}  // namespace citygen::load
