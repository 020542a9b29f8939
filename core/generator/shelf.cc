#include "core/generator/shelf.h"

namespace citygen {

Shelf::~Shelf() {
  for (const auto& [place, slot] : slots_) {
    if (const DistrictPtr district = slot.district.lock()) cache_.Drop(district.get());
  }
}

DistrictPtr Shelf::Find(const Place& place, std::optional<Key> page_key) const {
  const std::lock_guard lock(mutex_);
  const auto slot = slots_.find(place);
  if (slot == slots_.end() || (page_key && slot->second.page_key != page_key)) return nullptr;
  return slot->second.district.lock();
}

void Shelf::Put(const Place& place, const DistrictPtr& district, std::optional<Key> page_key) {
  std::unique_lock lock(mutex_);
  Slot& slot = slots_[place];
  const DistrictPtr former = slot.district.lock();
  if (former != district || page_key) slot = {district, page_key};
  if (slots_.size() > sweep_at_) {
    std::erase_if(slots_, [](const auto& entry) { return entry.second.district.expired(); });
    sweep_at_ = 2 * slots_.size() + 64;
  }
  lock.unlock();
  if (former && former != district) cache_.Drop(former.get());
}

}  // namespace citygen
