#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace citygen {

// An ordered map of immutable values whose copies share storage. Copying it, or comparing it with a
// copy, costs one pointer for each 64 neighbouring ids. A copy must not outlive its original while
// it is being changed and other threads hold other copies.
template <typename Id, typename Value>
class Table {
 public:
  // Null if absent. Valid until the id is put or erased.
  const Value* Find(Id id) const {
    const auto page = std::ranges::lower_bound(pages_, PageOf(id), {}, &Entry::first);
    if (page == pages_.end() || page->first != PageOf(id)) return nullptr;
    return (*page->second)[SlotOf(id)].get();
  }
  std::shared_ptr<const Value> Share(Id id) const {
    const auto page = std::ranges::lower_bound(pages_, PageOf(id), {}, &Entry::first);
    if (page == pages_.end() || page->first != PageOf(id)) return nullptr;
    return (*page->second)[SlotOf(id)];
  }
  const Value& operator[](Id id) const { return *Find(id); }
  size_t size() const { return size_; }

  void Put(Id id, Value value) { Set(id, std::make_shared<const Value>(std::move(value))); }
  void Erase(Id id) { Set(id, nullptr); }

  // In order.
  std::vector<Id> Ids() const { return ChangedSince(Table()); }

  // The ids that were put or erased since this and `base` were copies, in order.
  std::vector<Id> ChangedSince(const Table& base) const {
    static const Page blank;
    std::vector<Id> ids;
    auto ours = pages_.begin();
    auto theirs = base.pages_.begin();
    while (ours != pages_.end() || theirs != base.pages_.end()) {
      const uint64_t our_number = ours == pages_.end() ? UINT64_MAX : ours->first;
      const uint64_t their_number = theirs == base.pages_.end() ? UINT64_MAX : theirs->first;
      const uint64_t number = std::min(our_number, their_number);
      const Page& a = our_number == number ? *(ours++)->second : blank;
      const Page& b = their_number == number ? *(theirs++)->second : blank;
      for (uint64_t slot = 0; &a != &b && slot < kPageSize; ++slot) {
        if (a[slot] != b[slot]) ids.push_back(static_cast<Id>(number * kPageSize + slot));
      }
    }
    return ids;
  }

 private:
  static constexpr uint64_t kPageSize = 64;
  using Page = std::array<std::shared_ptr<const Value>, kPageSize>;
  using Entry = std::pair<uint64_t, std::shared_ptr<Page>>;

  static uint64_t PageOf(Id id) { return static_cast<uint64_t>(id) / kPageSize; }
  static uint64_t SlotOf(Id id) { return static_cast<uint64_t>(id) % kPageSize; }

  void Set(Id id, std::shared_ptr<const Value> value) {
    auto page = std::ranges::lower_bound(pages_, PageOf(id), {}, &Entry::first);
    if (page == pages_.end() || page->first != PageOf(id)) {
      page = pages_.emplace(page, PageOf(id), std::make_shared<Page>());
    } else if (page->second.use_count() > 1) {
      page->second = std::make_shared<Page>(*page->second);
    }
    auto& slot = (*page->second)[SlotOf(id)];
    size_ += (value != nullptr) - (slot != nullptr);
    slot = std::move(value);
    if (slot == nullptr && *page->second == Page()) pages_.erase(page);
  }

  std::vector<Entry> pages_;
  size_t size_ = 0;
};

}  // namespace citygen
