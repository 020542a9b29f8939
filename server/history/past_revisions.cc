#include "server/history/past_revisions.h"

#include <utility>

#include "core/base/status_macros.h"
#include "server/history/journal.h"
#include "server/resources/estimates.h"

namespace citygen::server {

absl::StatusOr<Version> PastRevisions::At(uint64_t revision, Job& job) {
  if (const std::lock_guard lock(mutex_); kept_ && kept_->revision == revision) {
    used_ = Clock::now();
    return *kept_;
  }
  ASSIGN_OR_RETURN(const StoredRevision stored, ReadStored(context_.store, city_, revision, job));
  ASSIGN_OR_RETURN(Version version, LoadVersion(stored, context_.assets, job));
  std::optional<Version> last;  // Freed after the lock.
  const std::lock_guard lock(mutex_);
  last = std::exchange(kept_, version);
  used_ = Clock::now();
  holding_.Set(ModelBytes(version.model));
  return version;
}

absl::StatusOr<v1::City> PastRevisions::DocumentAt(uint64_t revision, Job& job) {
  ASSIGN_OR_RETURN(StoredRevision stored, ReadStored(context_.store, city_, revision, job));
  if (stored.changes.empty()) return std::move(stored.document);
  ASSIGN_OR_RETURN(const Version version, At(revision, job));
  return version.model.ToProto();
}

void PastRevisions::ForgetUnused(Clock::time_point since) {
  std::optional<Version> last;  // Freed after the lock.
  const std::lock_guard lock(mutex_);
  if (used_ >= since) return;
  last.swap(kept_);
  holding_.Set(0);
}

}  // namespace citygen::server
