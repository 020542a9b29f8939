// Finds the latest district made for each owner and level of one city, for as long as the page
// cache or a build holds it. A road's has only chunks. Safe to use from any thread.

#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>

#include "core/generator/district.h"
#include "core/generator/page_cache.h"

namespace citygen {

class Shelf {
 public:
  struct Place {
    v1::OwnerKind owner_kind = v1::OWNER_KIND_TERRAIN;
    uint64_t owner_id = 0;
    Lod lod = Lod::kFull;
    bool debug_layers = false;

    // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the comparison with 0 for a pointer.
    friend auto operator<=>(const Place&, const Place&) = default;
  };

  explicit Shelf(PageCache& cache) : cache_(cache) {}
  Shelf(const Shelf&) = delete;
  ~Shelf();

  PageCache& cache() const { return cache_; }

  // Held while a pager generates.
  std::mutex& turn() { return turn_; }

  // Null if there is none, or if it was put with another `page_key`.
  DistrictPtr Find(const Place& place, std::optional<Key> page_key = std::nullopt) const;

  // What it replaces leaves the cache.
  void Put(const Place& place, const DistrictPtr& district, std::optional<Key> page_key);

 private:
  struct Slot {
    std::weak_ptr<const District> district;
    std::optional<Key> page_key;
  };

  PageCache& cache_;
  std::mutex turn_;
  mutable std::mutex mutex_;
  std::map<Place, Slot> slots_;
  size_t sweep_at_ = 0;
};

}  // namespace citygen
