#include "server/watch/held_pages.h"

#include <algorithm>
#include <utility>

#include "core/base/assert.h"

namespace citygen::server {

HeldPages::HeldPages(LayerSet layers, Hashes claims)
    : layers_(layers),
      state_{.prototypes = std::make_shared<Prototypes>()},
      claims_(std::move(claims)) {
  for (const auto& [id, hash] : claims_) {
    const std::optional<v1::ChunkInfo> info = ParseChunkId(id);
    if (!info) continue;
    const bool land = info->owner_kind() == v1::OWNER_KIND_TERRAIN;
    claimed_pages_.insert({info->owner_kind(), info->owner_id(), land ? info->tile_x() : 0,
                           land ? info->tile_y() : 0});
  }
}

bool HeldPages::HasExactly(const PageRef& ref) const {
  const Entry* held = Find(ref.id);
  return held != nullptr && held->key == ref.key;
}

void HeldPages::Put(const PageRef& ref, const Page& page, Delta& delta) {
  Bucket& bucket = OwnBucket(BucketOf(ref.id));
  auto entry = std::ranges::lower_bound(bucket, ref.id, {}, &Entry::id);
  if (entry == bucket.end() || entry->id != ref.id) {
    entry = bucket.insert(entry, {ref.id, ref.key, std::make_shared<Contents>()});
    ++state_.pages;
  }
  const Contents& before = *entry->contents;
  Contents now = {.counts = page.counts};
  for (const ChunkPtr& chunk : page.chunks) {
    const bool in_view = (layers_ >> chunk->info().layer() & 1) != 0;
    for (const ChunkPtr& prototype : chunk->prototypes()) {
      const v1::ChunkInfo& info = prototype->info();
      bool& placed = now.prototypes[info.id()];
      if (!in_view || std::exchange(placed, true)) continue;
      Send(prototype, std::exchange(OwnPrototypes()[info.id()].held, info.hash()), delta);
    }
    if (!in_view) continue;
    const auto had = before.chunks.find(chunk->info().id());
    Send(chunk, had != before.chunks.end() ? std::optional(had->second) : std::nullopt, delta);
    now.chunks.emplace(chunk->info().id(), chunk->info().hash());
  }
  for (const auto& [id, hash] : before.chunks) {
    if (!now.chunks.contains(id)) delta.removed.push_back(id);
  }
  Count(now, 1);
  Count(before, -1);
  *entry = {ref.id, ref.key, std::make_shared<Contents>(std::move(now))};
}

void HeldPages::KeepOnly(std::span<const PageRef> refs, Delta& delta) {
  const auto is_held = [this](const PageRef& ref) { return Find(ref.id) != nullptr; };
  if (std::cmp_equal(std::ranges::count_if(refs, is_held), state_.pages)) return;
  std::set<PageId> wanted;
  for (const PageRef& ref : refs) wanted.insert(ref.id);
  const auto unwanted = [&](const Entry& entry) { return !wanted.contains(entry.id); };
  for (size_t i = 0; i < kBuckets; ++i) {
    if (!state_.buckets[i] || std::ranges::none_of(*state_.buckets[i], unwanted)) continue;
    state_.pages -= std::erase_if(OwnBucket(i), [&](const Entry& entry) {
      if (!unwanted(entry)) return false;
      for (const auto& [id, hash] : entry.contents->chunks) delta.removed.push_back(id);
      Count(*entry.contents, -1);
      return true;
    });
  }
}

void HeldPages::SettleClaims(Delta& delta) {
  for (const auto& [id, hash] : std::exchange(claims_, {})) delta.removed.push_back(id);
  claimed_pages_.clear();
}

void HeldPages::DropSparePrototypes(Delta& delta) {
  Prototypes& prototypes = OwnPrototypes();
  for (auto& [id, prototype] : prototypes) {
    if (prototype.pages_in_view == 0 && std::exchange(prototype.held, std::nullopt)) {
      delta.removed.push_back(id);
    }
  }
  std::erase_if(prototypes, [](const auto& item) { return item.second.pages == 0; });
}

HeldPages::Snapshot HeldPages::Save() {
  CITYGEN_ASSERT(claims_.empty());
  own_buckets_.reset();
  own_prototypes_ = false;
  return std::make_shared<State>(state_);
}

void HeldPages::Restore(const Snapshot& snapshot) {
  CITYGEN_ASSERT(claims_.empty());
  own_buckets_.reset();
  own_prototypes_ = false;
  state_ = *snapshot;
}

size_t HeldPages::BucketOf(const PageId& id) {
  return (id.owner_id + id.tile_x + 11 * static_cast<int64_t>(id.tile_y)) % kBuckets;
}

const HeldPages::Entry* HeldPages::Find(const PageId& id) const {
  const Bucket* bucket = state_.buckets[BucketOf(id)].get();
  if (bucket == nullptr) return nullptr;
  const auto entry = std::ranges::lower_bound(*bucket, id, {}, &Entry::id);
  return entry != bucket->end() && entry->id == id ? &*entry : nullptr;
}

HeldPages::Bucket& HeldPages::OwnBucket(size_t index) {
  std::shared_ptr<Bucket>& bucket = state_.buckets[index];
  if (!own_buckets_[index]) bucket = std::make_shared<Bucket>(bucket ? *bucket : Bucket());
  own_buckets_.set(index);
  return *bucket;
}

HeldPages::Prototypes& HeldPages::OwnPrototypes() {
  if (!std::exchange(own_prototypes_, true)) {
    state_.prototypes = std::make_shared<Prototypes>(*state_.prototypes);
  }
  return *state_.prototypes;
}

void HeldPages::Count(const Contents& contents, int sign) {
  using C = CityCounts;
  for (const auto count : {&C::cells, &C::streets, &C::blocks, &C::lots, &C::buildings, &C::chunks,
                           &C::triangles, &C::fallbacks}) {
    state_.counts.*count += sign * contents.counts.*count;
  }
  for (const auto& [id, in_view] : contents.prototypes) {
    Prototype& prototype = OwnPrototypes()[id];
    prototype.pages += sign;
    if (in_view) prototype.pages_in_view += sign;
    CITYGEN_ASSERT(prototype.pages >= prototype.pages_in_view && prototype.pages_in_view >= 0);
  }
}

void HeldPages::Send(const ChunkPtr& chunk, std::optional<uint64_t> had, Delta& delta) {
  if (const auto claim = claims_.extract(chunk->info().id())) had = claim.mapped();
  if (had != chunk->info().hash()) delta.put.push_back({chunk, !had});
}

}  // namespace citygen::server
