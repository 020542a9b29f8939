#include "server/history/recent_revisions.h"

#include "citygen/v1/watch.pb.h"
#include "core/base/assert.h"
#include "server/base/slices.h"

namespace citygen::server {
namespace {

constexpr size_t kMaxBytes = 4 << 20;

}  // namespace

void RecentRevisions::Add(const v1::Revision& revision) {
  v1::WatchCityResponse message;
  *message.add_revisions() = revision;
  auto fragment = std::make_shared<const std::string>(message.SerializeAsString());

  const std::lock_guard lock(mutex_);
  CITYGEN_ASSERT(last_ == 0 || revision.revision() == last_ + 1);
  last_ = revision.revision();
  // Whoever needs a change that cannot be sent gets the whole document, in slices.
  if (fragment->size() > kSliceBytes) {
    fragments_.clear();
    bytes_ = 0;
    return;
  }
  bytes_ += fragment->size();
  fragments_.push_back(std::move(fragment));
  for (; fragments_.size() > kMaxCount || bytes_ > kMaxBytes; fragments_.pop_front()) {
    bytes_ -= fragments_.front()->size();
  }
}

std::optional<std::vector<RecentRevisions::Fragment>> RecentRevisions::Between(uint64_t from,
                                                                               uint64_t to) const {
  if (from == to) return std::vector<Fragment>();
  const std::lock_guard lock(mutex_);
  if (from > to || to > last_ || last_ - from > fragments_.size()) return std::nullopt;
  return std::vector<Fragment>(fragments_.end() - static_cast<ptrdiff_t>(last_ - from),
                               fragments_.end() - static_cast<ptrdiff_t>(last_ - to));
}

size_t RecentRevisions::MemoryUsed() const {
  const std::lock_guard lock(mutex_);
  return bytes_;
}

}  // namespace citygen::server
