#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>

#include "citygen/v1/chunk.pb.h"
#include "core/mesh/mesh.h"

namespace citygen {

// The unit in which geometry is sent. Immutable, and safe to use from any thread.
class Chunk {
 public:
  // `info` says what the chunk is: its owner, tile, layer and level. The rest is worked out here.
  // `group` tells apart chunks that have all of those in common.
  Chunk(v1::ChunkInfo info, Mesh mesh, uint64_t group = 0);

  const v1::ChunkInfo& info() const { return info_; }
  const Mesh& mesh() const { return mesh_; }
  uint64_t triangles() const;

  // Encodes on the first call for each encoding, and keeps the result.
  const std::string& Encoded(v1::Encoding encoding) const;

  // Bytes held, with the encodings made so far.
  size_t MemoryUsed() const;

 private:
  struct Encoding {
    std::once_flag once;
    std::string bytes;
  };

  v1::ChunkInfo info_;
  Mesh mesh_;
  mutable std::array<Encoding, 2> encodings_;
  mutable std::atomic<size_t> encoded_size_ = 0;
};

using ChunkPtr = std::shared_ptr<const Chunk>;

}  // namespace citygen
