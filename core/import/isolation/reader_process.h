// Runs readers of users' files in child processes, so that a file on which a library crashes, loops
// or eats memory costs one call and not the program. Without IsolateReaders they run in place.
//
// The first read starts this same program again as "citygen-reader", with no files open and none of
// its settings. That process forks a fresh child for each read, which has limits on memory and
// time, and can neither use the network, run a program nor write a file.

#pragma once

#include <cstdint>

namespace citygen {

struct ReaderLimits {
  uint64_t bytes = uint64_t{4} << 30;
  uint64_t seconds = 120;
  // Leaves in place all but the readers that are known to crash on damaged files. That suits a
  // command, which maps large files where a child would be sent a copy.
  bool only_fragile = false;
};

// Call it before any read, in a program whose `main` begins with BecomeReaderIfAsked.
void IsolateReaders(const ReaderLimits& limits);

// Does not return in the process that IsolateReaders starts.
void BecomeReaderIfAsked(int argc, char** argv);

}  // namespace citygen
