// Which chunks, with which hashes, a revision has or a watcher holds. It keeps no geometry alive.
//
// A listing is immutable, and shares most of its memory with those made from it: a change, and a
// comparison of two relatives, cost about what differs.

#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace citygen::server {

// One bit for each v1::Layer.
using LayerSet = uint32_t;

class ChunkHashes {
 public:
  struct Entry {
    std::string id;
    uint64_t hash = 0;
    int layer = 0;  // 0, for a chunk that a client says it has, is in every set of layers.
  };

  struct Difference {
    std::vector<Entry> added;
    std::vector<Entry> changed;
    std::vector<std::string> removed;
  };

  static const std::shared_ptr<const ChunkHashes>& Empty();

  std::shared_ptr<const ChunkHashes> With(std::span<const Entry> put,
                                          std::span<const std::string> removed) const;

  // What turns this into `target`, for one who sees only `layers`.
  Difference To(const ChunkHashes& target, LayerSet layers) const;

 private:
  using Bucket = std::vector<Entry>;  // In order of id.
  static constexpr size_t kBuckets = 256;

  std::array<std::shared_ptr<const Bucket>, kBuckets> buckets_;
};

using ChunkHashesPtr = std::shared_ptr<const ChunkHashes>;

}  // namespace citygen::server
