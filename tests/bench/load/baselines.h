// What this machine needs, with no city involved, for the two things that every edit pays for. Both
// are in milliseconds, and are sampled at the pace of a drag, since idle cores are slow to wake.

#pragma once

#include <filesystem>

#include "tests/bench/load/samples.h"

namespace citygen::load {

// A gRPC call over loopback that is answered with `bytes` bytes.
Samples TimeEcho(size_t bytes);

// A write of one page to a file in `folder`, and an fdatasync.
Samples TimeSync(const std::filesystem::path& folder);

}  // namespace citygen::load
