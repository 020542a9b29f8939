// CityService: admits each call, makes it a job of its city, and accounts for it.

#pragma once

#include <memory>

#include "server/resources/context.h"
#include "server/rpc/access.h"
#include "server/rpc/call.h"

namespace citygen::server {

class Service {
 public:
  Service(Context& context, Access access);

  // No calls may still be arriving.
  ~Service();

  // Never blocks.
  void Handle(const std::shared_ptr<Call>& call);

  // For calls from now on. Streams that it would not admit are ended.
  void SetAccess(Access access);

  // Makes the city "demo", unless there is one.
  absl::Status CreateDemo();

  // Whether the store answered when it was last asked, and Drain has not been called.
  bool ready() const;

  // Refuses new calls, gives those under way up to `seconds` to end, and then ends the watchers'
  // streams with UNAVAILABLE, so that they resume elsewhere. False if some job has not
  // stopped soon afterwards, in which case the destructor would wait for it.
  bool Drain(double seconds);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace citygen::server
