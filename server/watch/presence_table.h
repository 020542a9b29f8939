// Who is in one city. Safe to use from any thread.

#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <utility>

#include "server/base/clock.h"
#include "server/base/stream.h"
#include "server/resources/context.h"

namespace citygen::v1 {
class Presence;
}

namespace citygen::server {

class PresenceTable {
 public:
  explicit PresenceTable(const Settings& settings) : settings_(settings) {}

  // Checks the entry, and replaces or removes that of the same author and client.
  absl::Status Update(const v1::Presence& presence, bool leave, Clock::time_point now);

  // Drops what has expired. Returns the list as a WatchCityResponse if it has changed since the
  // last call, and otherwise null: so however often people move, watchers hear of it once a tick.
  std::shared_ptr<const Wire> Tick(Clock::time_point now);

  bool empty() const;

 private:
  struct Entry {
    std::string fragment;
    Clock::time_point updated;
  };

  const Settings& settings_;
  mutable std::mutex mutex_;
  std::map<std::pair<std::string, std::string>, Entry> entries_;
  bool changed_ = false;
};

}  // namespace citygen::server
