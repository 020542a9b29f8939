// Decides what one watcher is sent next, and knows what it holds. Its watcher makes one call at a
// time.

#pragma once

#include <functional>

#include "absl/status/statusor.h"
#include "server/watch/update.h"

namespace citygen::server {

class UpdateSource {
 public:
  virtual ~UpdateSource() = default;

  // Whether there is anything to send.
  virtual bool Due() const = 0;

  // Whether Next costs so little that whoever brings the news may as well call it.
  virtual bool Cheap() const = 0;

  // Runs a task that calls Next, on a thread that may wait for it.
  virtual void Post(std::function<void()> task) = 0;

  // Only when due. The watcher sends all of it before it asks again. An error ends the stream.
  virtual absl::StatusOr<UpdatePtr> Next() = 0;

  // For a watcher that has stalled after `sent` parts of the last update: fewer to send in place of
  // the rest, or null to go on.
  virtual UpdatePtr CutShort(const Update& /*update*/, size_t /*sent*/) { return nullptr; }
};

}  // namespace citygen::server
