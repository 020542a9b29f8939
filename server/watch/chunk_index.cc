#include "server/watch/chunk_index.h"

#include <vector>

namespace citygen::server {

ChunkIndex::ChunkIndex(std::shared_ptr<const CityBuild> build, const ChunkIndex* before)
    : build_(std::move(build)) {
  const ChunkDiff diff =
      before != nullptr ? build_->DiffFrom(*before->build_) : ChunkDiff{.added = build_->Chunks()};
  std::vector<ChunkHashes::Entry> put;
  for (const auto* chunks : {&diff.added, &diff.changed}) {
    for (const ChunkPtr& chunk : *chunks) {
      put.push_back({chunk->info().id(), chunk->info().hash(), chunk->info().layer()});
      fresh_.emplace(chunk->info().id(), chunk);
    }
  }
  std::vector<std::string> removed;
  removed.reserve(diff.removed.size());
  for (const ChunkPtr& chunk : diff.removed) removed.push_back(chunk->info().id());
  listing_ = (before != nullptr ? before->listing_ : ChunkHashes::Empty())->With(put, removed);
}

ChunkPtr ChunkIndex::Find(const std::string& id) const {
  if (const auto found = fresh_.find(id); found != fresh_.end()) return found->second;
  std::call_once(all_once_, [this] {
    for (const ChunkPtr& chunk : build_->Chunks()) all_.emplace(chunk->info().id(), chunk);
  });
  return all_.at(id);
}

}  // namespace citygen::server
