// The access in force, which can be replaced while the server runs, and the streams that rest on
// it. Safe to use from any thread.

#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "server/rpc/access.h"
#include "server/rpc/call.h"
#include "server/rpc/methods.h"

namespace citygen::server {

class AccessControl {
 public:
  explicit AccessControl(Access access);

  absl::StatusOr<Caller> Identify(const Call& call) const;

  // Ends the call as soon as its token would not let `caller` begin
  // it. That may be now, so its outcome must already be listened for.
  void Follow(const std::shared_ptr<Call>& call, const Caller& caller, const Method& method);

  void Replace(Access access);

 private:
  struct Followed {
    std::weak_ptr<Call> call;
    Caller caller;
    const Method* method;
  };

  static void Recheck(const Followed& followed, const Access& access);

  mutable std::mutex mutex_;
  std::shared_ptr<const Access> access_;
  std::vector<Followed> followed_;
  size_t left_by_sweep_ = 0;
};

}  // namespace citygen::server
