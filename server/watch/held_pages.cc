#include "server/watch/held_pages.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace citygen::server {

HeldPages::HeldPages(LayerSet layers, std::span<const ChunkHashes::Entry> claims)
    : layers_(layers) {
  for (const ChunkHashes::Entry& claim : claims) {
    claims_[claim.id] = claim.hash;
    const std::optional<v1::ChunkInfo> info = ParseChunkId(claim.id);
    if (!info) continue;
    const bool land = info->owner_kind() == v1::OWNER_KIND_TERRAIN;
    claimed_pages_.insert({info->owner_kind(), info->owner_id(), land ? info->tile_x() : 0,
                           land ? info->tile_y() : 0});
  }
}

bool HeldPages::HasExactly(const PageRef& ref) const {
  const auto held = pages_.find(ref.id);
  return held != pages_.end() && held->second.key == ref.key;
}

void HeldPages::Put(const PageRef& ref, const Page& page, Delta& delta) {
  Held& held = pages_[ref.id];
  const Held before = std::exchange(held, {.key = ref.key, .counts = page.counts});
  for (const ChunkPtr& chunk : page.chunks) {
    if ((layers_ >> chunk->info().layer() & 1) == 0) continue;
    for (const ChunkPtr& prototype : chunk->prototypes()) {
      if (held.prototypes.insert(prototype->info().id()).second) {
        Hold(prototype, prototypes_, prototypes_, delta);
      }
    }
    Hold(chunk, before.chunks, held.chunks, delta);
  }
  for (const auto& [id, hash] : before.chunks) {
    if (!held.chunks.contains(id)) delta.removed.push_back(id);
  }
}

void HeldPages::KeepOnly(std::span<const PageRef> refs, Delta& delta) {
  std::map<PageId, Held> kept;
  for (const PageRef& ref : refs) kept.insert(pages_.extract(ref.id));
  for (const auto& [page, held] : std::exchange(pages_, std::move(kept))) {
    for (const auto& [id, hash] : held.chunks) delta.removed.push_back(id);
  }
}

void HeldPages::SettleClaims(Delta& delta) {
  for (const auto& [id, hash] : std::exchange(claims_, {})) delta.removed.push_back(id);
  claimed_pages_.clear();
}

void HeldPages::DropSparePrototypes(Delta& delta) {
  std::erase_if(prototypes_, [&](const auto& prototype) {
    const bool spare = std::ranges::none_of(
        pages_, [&](const auto& page) { return page.second.prototypes.contains(prototype.first); });
    if (spare) delta.removed.push_back(prototype.first);
    return spare;
  });
}

CityCounts HeldPages::counts() const {
  CityCounts sum;
  using C = CityCounts;
  for (const auto count : {&C::cells, &C::streets, &C::blocks, &C::lots, &C::buildings, &C::chunks,
                           &C::triangles, &C::fallbacks}) {
    for (const auto& [id, held] : pages_) sum.*count += held.counts.*count;
  }
  return sum;
}

void HeldPages::Hold(const ChunkPtr& chunk, const Hashes& before, Hashes& now, Delta& delta) {
  const v1::ChunkInfo& info = chunk->info();
  std::optional<uint64_t> had;
  if (const auto held = before.find(info.id()); held != before.end()) had = held->second;
  if (const auto claim = claims_.extract(info.id())) had = claim.mapped();
  if (had != info.hash()) delta.put.push_back({chunk, !had});
  now[info.id()] = info.hash();
}

}  // namespace citygen::server
