#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "core/base/assert.h"

namespace citygen {

// An ordered map of immutable values whose copies share storage. Copying it, or comparing it with a
// copy, costs one pointer for each 64 neighbouring ids. A copy must not outlive its original while
// it is being changed and other threads hold other copies.
//
// It may lie over another map of any size, which shows through wherever nothing was put or erased.
// Only Find, Share and [] see that one.
template <typename Id, typename Value>
class Table {
 public:
  using Underlay = std::function<std::shared_ptr<const Value>(Id)>;

  Table() = default;
  explicit Table(Underlay underlay) : underlay_(std::move(underlay)) { Open(); }

  // Find keeps what it borrows from the underlay, for this table and its copies, which one thread
  // alone may use. A closed table keeps nothing, and must be read with Share.
  void Open() {
    if (underlay_) borrowed_ = std::make_shared<Borrowed>();
  }
  void Close() { borrowed_ = nullptr; }
  size_t borrowed() const { return borrowed_ != nullptr ? borrowed_->size() : 0; }

  // Null if absent. Valid until the id is put or erased.
  const Value* Find(Id id) const {
    if (!underlay_ || Covers(id)) return Own(id);
    const auto [entry, added] = borrowed_->try_emplace(id);
    if (added) entry->second = underlay_(id);
    return entry->second.get();
  }
  std::shared_ptr<const Value> Share(Id id) const {
    if (Own(id) != nullptr) return Slot(id);
    return underlay_ && !Covers(id) ? underlay_(id) : nullptr;
  }
  const Value& operator[](Id id) const {
    const Value* value = Find(id);
    CITYGEN_ASSERT(value != nullptr);
    return *value;
  }
  size_t size() const { return size_; }

  void Put(Id id, Value value) { Set(id, std::make_shared<const Value>(std::move(value))); }
  void Erase(Id id) { Set(id, underlay_ && underlay_(id) ? Tombstone() : nullptr); }

  // Whether the id was put, or erased from the underlay. These are what size() counts.
  bool Covers(Id id) const { return Slot(id) != nullptr; }
  // What was put, if anything.
  const Value* Own(Id id) const {
    const auto& slot = Slot(id);
    return slot != Tombstone() ? slot.get() : nullptr;
  }
  // Lets the underlay show through again.
  void Uncover(Id id) { Set(id, nullptr); }

  // Those that it covers, in order.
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
  using Borrowed = std::map<Id, std::shared_ptr<const Value>>;

  static const std::shared_ptr<const Value>& Tombstone() {
    static const auto tombstone = std::make_shared<const Value>();
    return tombstone;
  }

  const std::shared_ptr<const Value>& Slot(Id id) const {
    static const std::shared_ptr<const Value> none;
    const auto page = std::ranges::lower_bound(pages_, PageOf(id), {}, &Entry::first);
    return page == pages_.end() || page->first != PageOf(id) ? none : (*page->second)[SlotOf(id)];
  }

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
  Underlay underlay_;
  std::shared_ptr<Borrowed> borrowed_;
};

}  // namespace citygen
