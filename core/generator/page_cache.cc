#include "core/generator/page_cache.h"

#include "core/generator/district.h"

namespace citygen {
namespace {

// Chunks are encoded soon after they are used, so this many of the latest entries are weighed
// again.
constexpr size_t kStillGrowing = 48;

// As entries come and go, those that stay keep the allocator's pages from being reused whole. Over
// a long flight, that costs about a third more.
size_t Weight(const District& district) { return MemoryUsed(district) * 4 / 3; }

}  // namespace

PageCache::Stats PageCache::stats() const {
  const std::lock_guard lock(mutex_);
  Stats stats = stats_;
  stats.entries = entries_.size();
  return stats;
}

void PageCache::Use(std::span<const std::shared_ptr<const District>> districts, size_t made) {
  std::list<Entry> evicted;  // Freed after the lock.
  const std::lock_guard lock(mutex_);
  stats_.misses += made;
  stats_.hits += districts.size() - made;
  for (const auto& district : districts) {
    const auto [place, is_new] = places_.try_emplace(district.get());
    if (is_new) place->second = entries_.insert(entries_.begin(), {district});
    entries_.splice(entries_.begin(), entries_, place->second);
  }
  size_t left =
      districts.size() + std::max(kStillGrowing, std::exchange(latest_, districts.size()));
  for (auto entry = entries_.begin(); entry != entries_.end() && left-- > 0; ++entry) {
    stats_.bytes -= entry->bytes;
    entry->bytes = Weight(*entry->district);
    stats_.bytes += entry->bytes;
  }
  Shrink(1, evicted);
}

void PageCache::SetBudget(size_t budget_bytes) {
  std::list<Entry> evicted;  // Freed after the lock.
  const std::lock_guard lock(mutex_);
  budget_ = budget_bytes;
  Shrink(0, evicted);
}

void PageCache::Shrink(size_t least_entries, std::list<Entry>& evicted) {
  while (stats_.bytes > budget_ && entries_.size() > least_entries) {
    ++stats_.evictions;
    Remove(entries_.back().district.get(), evicted);
  }
}

void PageCache::Drop(const District* district) {
  std::list<Entry> dropped;
  const std::lock_guard lock(mutex_);
  Remove(district, dropped);
}

void PageCache::Remove(const District* district, std::list<Entry>& to) {
  const auto place = places_.find(district);
  if (place == places_.end()) return;
  stats_.bytes -= place->second->bytes;
  to.splice(to.end(), entries_, place->second);
  places_.erase(place);
}

}  // namespace citygen
