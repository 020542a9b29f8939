#include "server/rpc/access_control.h"

#include "core/base/status_macros.h"

namespace citygen::server {
namespace {

absl::Status StillAllowed(const Call& call, const Caller& before, const Method& method,
                          const Access& access) {
  ASSIGN_OR_RETURN(const Caller now, access.Identify(call.authorization(), call.claimed_author()));
  RETURN_IF_ERROR(now.cities == before.cities
                      ? now.Require(method.role)
                      : now.Require(method.role, method.CityOf(call.request())));
  // A stream is its author's, and clients come back after this code.
  if (now.author != before.author)
    return absl::UnavailableError("the token has another author now");
  return absl::OkStatus();
}

}  // namespace

AccessControl::AccessControl(Access access)
    : access_(std::make_shared<const Access>(std::move(access))) {}

absl::StatusOr<Caller> AccessControl::Identify(const Call& call) const {
  std::unique_lock lock(mutex_);
  const std::shared_ptr<const Access> access = access_;
  lock.unlock();
  return access->Identify(call.authorization(), call.claimed_author());
}

void AccessControl::Follow(const std::shared_ptr<Call>& call, const Caller& caller,
                           const Method& method) {
  const Followed followed = {call, caller, &method};
  std::unique_lock lock(mutex_);
  if (followed_.size() > 2 * left_by_sweep_) {
    std::erase_if(followed_, [](const Followed& each) { return each.call.expired(); });
    left_by_sweep_ = followed_.size();
  }
  followed_.push_back(followed);
  const std::shared_ptr<const Access> access = access_;
  lock.unlock();
  // It may have been replaced since the caller was identified.
  Recheck(followed, *access);
}

void AccessControl::Replace(Access access) {
  const auto next = std::make_shared<const Access>(std::move(access));
  std::unique_lock lock(mutex_);
  access_ = next;
  const std::vector<Followed> followed = followed_;
  lock.unlock();
  for (const Followed& each : followed) Recheck(each, *next);
}

void AccessControl::Recheck(const Followed& followed, const Access& access) {
  const std::shared_ptr<Call> call = followed.call.lock();
  if (!call) return;
  const absl::Status status = StillAllowed(*call, followed.caller, *followed.method, access);
  if (!status.ok()) call->Finish(status);
}

}  // namespace citygen::server
