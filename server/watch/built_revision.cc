#include "server/watch/built_revision.h"

#include <algorithm>

#include "core/generator/thread_pool.h"

namespace citygen::server {
namespace {

constexpr size_t kMaxSharedUpdates = 32;
constexpr size_t kFewChunks = 128;

}  // namespace

UpdatePtr BuiltRevision::MakeUpdate(const Position& from, const View& view) const {
  UpdateWriter writer(view);
  if (!from.chunks) writer.ResetChunks();
  const ChunkHashes::Difference difference =
      (from.chunks ? from.chunks : ChunkHashes::Empty())->To(*chunks.listing(), view.layers);
  for (const std::string& id : difference.removed) writer.Remove(id);
  std::vector<std::pair<ChunkPtr, bool>> put;
  for (const auto& entry : difference.added) put.emplace_back(chunks.Find(entry.id), true);
  for (const auto& entry : difference.changed) put.emplace_back(chunks.Find(entry.id), false);
  std::partition(put.begin(), put.end(), [](const auto& item) {
    return item.first->info().layer() == v1::LAYER_PROTOTYPES;
  });
  // Too many to have been encoded for the last update. A pool of its own, so that a newcomer's
  // snapshot takes no place in the city's.
  if (put.size() > kFewChunks) {
    ThreadPool(threads).ForEach(put.size(),
                                [&](size_t i) { put[i].first->Encoded(view.encoding()); });
  }
  for (const auto& [chunk, added] : put) writer.Add(chunk, added);
  const CityBuild& build = *chunks.build();
  writer.Commit({city, revision, build.model(), work, build.counts()}, *recent, from.revision);
  return writer.Take(edited);
}

UpdatePtr BuiltRevision::UpdateFrom(const Position& from, const View& view,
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
  std::call_once(shared->once, [&] { shared->update = MakeUpdate(from, view); });
  return shared->update;
}

}  // namespace citygen::server
