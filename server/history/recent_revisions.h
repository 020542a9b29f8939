// A city's last revisions, as they are sent to watchers. Bounded in number and in bytes, and safe
// to use from any thread.

#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

namespace citygen::v1 {
class Revision;
}

namespace citygen::server {

class RecentRevisions {
 public:
  // A serialised WatchCityResponse that holds one revision.
  using Fragment = std::shared_ptr<const std::string>;

  static constexpr size_t kMaxCount = 2000;

  // It must follow the last one added.
  void Add(const v1::Revision& revision);

  // Those after `from`, up to `to`; nothing unless all of them are here.
  std::optional<std::vector<Fragment>> Between(uint64_t from, uint64_t to) const;

  size_t MemoryUsed() const;

 private:
  mutable std::mutex mutex_;
  std::deque<Fragment> fragments_;
  uint64_t last_ = 0;
  size_t bytes_ = 0;
};

}  // namespace citygen::server
