#include "server/watch/chunk_hashes.h"

#include <algorithm>

namespace citygen::server {

const ChunkHashesPtr& ChunkHashes::Empty() {
  static const auto* empty = new ChunkHashesPtr(std::make_shared<ChunkHashes>());
  return *empty;
}

ChunkHashesPtr ChunkHashes::With(std::span<const Entry> put,
                                 std::span<const std::string> removed) const {
  auto result = std::make_shared<ChunkHashes>(*this);
  std::array<Bucket*, kBuckets> copies{};
  const auto bucket_of = [&](const std::string& id) -> Bucket& {
    const size_t index = std::hash<std::string>()(id) % kBuckets;
    if (copies[index] == nullptr) {
      auto copy = std::make_shared<Bucket>(buckets_[index] ? *buckets_[index] : Bucket());
      copies[index] = copy.get();
      result->buckets_[index] = std::move(copy);
    }
    return *copies[index];
  };
  for (const std::string& id : removed) {
    std::erase_if(bucket_of(id), [&](const Entry& entry) { return entry.id == id; });
  }
  for (const Entry& entry : put) {
    Bucket& bucket = bucket_of(entry.id);
    const auto place = std::ranges::lower_bound(bucket, entry.id, {}, &Entry::id);
    if (place != bucket.end() && place->id == entry.id) {
      *place = entry;
    } else {
      bucket.insert(place, entry);
    }
  }
  return result;
}

ChunkHashes::Difference ChunkHashes::To(const ChunkHashes& target, LayerSet layers) const {
  const Bucket none;
  const auto seen = [layers](const Entry& entry) { return ((layers | 1) >> entry.layer & 1) != 0; };
  const auto find = [&](const Bucket& bucket, const std::string& id) -> const Entry* {
    const auto place = std::ranges::lower_bound(bucket, id, {}, &Entry::id);
    return place != bucket.end() && place->id == id && seen(*place) ? &*place : nullptr;
  };
  Difference difference;
  for (size_t i = 0; i < kBuckets; ++i) {
    if (buckets_[i] == target.buckets_[i]) continue;
    const Bucket& before = buckets_[i] ? *buckets_[i] : none;
    const Bucket& after = target.buckets_[i] ? *target.buckets_[i] : none;
    for (const Entry& entry : before) {
      if (seen(entry) && find(after, entry.id) == nullptr) difference.removed.push_back(entry.id);
    }
    for (const Entry& entry : after) {
      if (!seen(entry)) continue;
      const Entry* held = find(before, entry.id);
      if (held == nullptr) {
        difference.added.push_back(entry);
      } else if (held->hash != entry.hash) {
        difference.changed.push_back(entry);
      }
    }
  }
  return difference;
}

}  // namespace citygen::server
