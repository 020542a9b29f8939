// Takes a change of viewport to the replica that holds its stream. A balancer need not send the two
// to one place, and even one that hashes does not once a replica has come or gone.
//
// Safe to call from any thread.

#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <string>

#include "server/resources/context.h"
#include "server/watch/watch_hub.h"

namespace citygen::v1 {
class UpdateViewportRequest;
}

namespace citygen::server {

class ViewportRelay {
 public:
  // The first byte of a broadcast.
  static constexpr char kAsked = 'v';
  static constexpr char kTaken = 't';

  using Done = std::function<void(const absl::Status&)>;

  explicit ViewportRelay(Context& context) : context_(context) {}

  // Tries `hub`, then the other replicas. If the result is OK, `done` is called, now or later.
  absl::Status Deliver(CityKey city, WatchHub& hub, const std::string& author,
                       const v1::UpdateViewportRequest& request, Done done);

  // Takes a broadcast of either kind about the city of `hub`.
  void Hear(WatchHub& hub, const Notice& notice);

  // Gives up on those that no replica has taken.
  void Tick(Clock::time_point now);

 private:
  struct Waiting {
    Clock::time_point deadline;
    Done done;
  };

  template <typename Predicate>
  void Answer(const absl::Status& status, Predicate chosen);

  Context& context_;
  std::mutex mutex_;
  std::multimap<std::string, Waiting> waiting_;  // By what was broadcast.
};

}  // namespace citygen::server
