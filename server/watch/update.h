// Messages for a watcher. Immutable, and shared by all watchers that need the same.

#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "server/base/clock.h"
#include "server/base/stream.h"
#include "server/watch/chunk_hashes.h"

namespace citygen::server {

struct Update {
  struct Part {
    Wire message;
    std::vector<ChunkHashes::Entry> completed;
    std::vector<std::string> removed;
    bool continues = false;  // The next part has the rest of a chunk or of the document.
  };

  std::vector<Part> parts;
  bool commits = false;                     // Otherwise the next goes on from it.
  std::optional<Clock::time_point> edited;  // When the edit that it answers arrived, if here.
};

using UpdatePtr = std::shared_ptr<const Update>;

}  // namespace citygen::server
