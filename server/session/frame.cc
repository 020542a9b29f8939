#include "server/session/frame.h"

#include "core/generator/thread_pool.h"

namespace citygen::server {
namespace {

constexpr size_t kMaxSharedUpdates = 32;
constexpr size_t kFewChunks = 128;

}  // namespace

Listing::Entry EntryOf(const Chunk& chunk) {
  return {chunk.info().id(), chunk.info().hash(), chunk.info().layer()};
}

ListingPtr ListingOf(const CityBuild& build) {
  std::vector<Listing::Entry> entries;
  for (const ChunkPtr& chunk : build.Chunks()) entries.push_back(EntryOf(*chunk));
  return Listing::Empty()->With(entries, {});
}

ChunkPtr Frame::Find(const std::string& id) const {
  if (const auto found = fresh.find(id); found != fresh.end()) return found->second;
  std::call_once(all_once_, [this] {
    for (const ChunkPtr& chunk : build->Chunks()) all_.emplace(chunk->info().id(), chunk);
  });
  return all_.at(id);
}

void Frame::Encode(std::span<const ChunkPtr> chunks, v1::Encoding encoding) const {
  if (chunks.size() <= kFewChunks) return;
  // A pool of its own, so that a newcomer's snapshot takes no place in the city's.
  ThreadPool(threads).ForEach(chunks.size(), [&](size_t i) { chunks[i]->Encoded(encoding); });
}

std::shared_ptr<const Update> Frame::UpdateFrom(const Position& from, const View& view,
                                                Metrics& metrics) const {
  std::shared_ptr<Shared> shared;
  bool known = false;
  {
    const std::lock_guard lock(mutex_);
    const auto found = updates_.find({from, view});
    known = found != updates_.end();
    shared = known ? found->second : std::make_shared<Shared>();
    if (!known && updates_.size() < kMaxSharedUpdates) updates_[{from, view}] = shared;
  }
  metrics.Add(Counter::kUpdateCache, 1, {known ? "hit" : "miss"});
  std::call_once(shared->once, [&] { shared->update = Update::Make(*this, from, view); });
  return shared->update;
}

}  // namespace citygen::server
