#include "core/generator/district_index.h"

#include <algorithm>
#include <atomic>

#include "core/base/assert.h"

namespace citygen {

DistrictIndex::~DistrictIndex() {
  if (cache_ == nullptr) return;
  for (const auto& [place, held] : districts_) {
    if (const DistrictPtr district = held.lock()) cache_->Drop(district.get());
  }
}

DistrictPtr DistrictIndex::Find(const PageRef& page) const {
  const std::lock_guard lock(mutex_);
  const auto held = districts_.find(PlaceOf(page));
  DistrictPtr district = held == districts_.end() ? nullptr : held->second.lock();
  return district && district->page.key == page.key ? district : nullptr;
}

void DistrictIndex::Put(const DistrictPtr& district) {
  std::unique_lock lock(mutex_);
  const DistrictPtr former = std::exchange(districts_[PlaceOf(district->page)], district).lock();
  if (districts_.size() > sweep_at_) {
    std::erase_if(districts_, [](const auto& entry) { return entry.second.expired(); });
    sweep_at_ = 2 * districts_.size() + 64;
  }
  lock.unlock();
  if (!former || former == district) return;
  own_cache_.Drop(former.get());
  if (cache_ != nullptr) cache_->Drop(former.get());
}

DistrictPtr DistrictIndex::Make(const RevisionInputs& inputs, const PageRef& page, Records records,
                                Job& job) {
  std::vector<DistrictPtr> kin;
  std::unique_lock lock(mutex_);
  for (auto held = districts_.lower_bound({page.id, Lod::kFull, false});
       held != districts_.end() && std::get<PageId>(held->first) == page.id; ++held) {
    if (DistrictPtr district = held->second.lock()) kin.push_back(std::move(district));
  }
  lock.unlock();
  Precedents before;
  for (const DistrictPtr& other : kin) {
    const bool same = PlaceOf(other->page) == PlaceOf(page);
    if (other->page.lod == page.lod && (same || !before.same_level))
      before.same_level = other.get();
    if (other->records && (same || !before.records)) before.records = other->records.get();
  }
  const std::shared_ptr<District> district = inputs.Make(page, before, job);
  if (!district) return nullptr;
  // Below full detail, its chunks are a small part of it.
  if (records == Records::kKeepInFullDetail && page.lod != Lod::kFull) district->records = nullptr;
  Put(district);
  return district;
}

size_t DistrictIndex::Fill(const RevisionInputs& inputs, std::span<const PageRef> pages,
                           std::span<DistrictPtr> districts, Records records, Job& job,
                           BuildMetrics& metrics) {
  CITYGEN_ASSERT(pages.size() == districts.size());
  std::vector<size_t> lacking;
  for (size_t i = 0; i < pages.size(); ++i) {
    if (!districts[i]) districts[i] = Find(pages[i]);
    if (!districts[i]) lacking.push_back(i);
  }
  if (lacking.empty()) return 0;
  // Tiles wait for what the first of them makes for all, so the others go last.
  const auto is_tile = [&](size_t i) { return pages[i].id.owner_kind == v1::OWNER_KIND_TERRAIN; };
  std::stable_partition(lacking.begin() + 1, lacking.end(), std::not_fn(is_tile));

  std::atomic<size_t> next = 0;
  std::atomic<size_t> done = 0;
  job.ForEach(lacking.size(), [&](size_t) {
    const size_t i = lacking[next++];
    districts[i] = Make(inputs, pages[i], records, job);
    if (job.options().progress) job.options().progress(++done, lacking.size());
  });
  std::erase_if(lacking, [&](size_t i) { return !districts[i]; });
  for (const size_t i : lacking) {
    const District& made = *districts[i];
    metrics.cells_rebuilt += made.counts.cells;
    metrics.fallbacks.insert(metrics.fallbacks.end(), made.fallbacks.begin(), made.fallbacks.end());
  }
  job.Report(metrics);
  return lacking.size();
}

}  // namespace citygen
