// Messages for a watcher. Immutable, and shared by all watchers that need the same.

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "server/base/clock.h"
#include "server/base/stream.h"

namespace citygen::server {

struct Update {
  std::vector<Wire> parts;
  bool commits = false;                     // Otherwise the next goes on from it.
  std::optional<Clock::time_point> edited;  // When the edit that it answers arrived, if here.
};

using UpdatePtr = std::shared_ptr<const Update>;

}  // namespace citygen::server
