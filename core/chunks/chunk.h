#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "citygen/v1/chunk.pb.h"
#include "core/mesh/mesh.h"

namespace citygen {

class Chunk;
using ChunkPtr = std::shared_ptr<const Chunk>;

// The unit in which geometry is sent. Immutable, and safe to use from any thread.
class Chunk {
 public:
  // `info` says what the chunk is: its owner, tile, layer and level. The rest is worked out here.
  // `group` tells apart chunks that have all of those in common. `redraw`, if given, returns the
  // same mesh again.
  Chunk(v1::ChunkInfo info, Mesh mesh, uint64_t group = 0, std::function<Mesh()> redraw = {});

  // A chunk of OWNER_KIND_PROTOTYPE. Its mesh() is empty, since it shows nothing by itself.
  explicit Chunk(const Prototype& prototype);

  const v1::ChunkInfo& info() const { return info_; }
  uint64_t triangles() const { return triangles_; }

  // One that was released is drawn again, and then kept.
  const Mesh& mesh() const;

  // Frees the mesh if it can be drawn again. Only for a chunk that is not yet shared.
  void ReleaseMesh();

  // The chunks that `info().prototype_ids()` names, in that order. All that place one Prototype
  // share one chunk of it.
  const std::vector<ChunkPtr>& prototypes() const { return prototypes_; }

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
  uint64_t triangles_ = 0;
  std::function<Mesh()> redraw_;
  bool released_ = false;
  mutable std::once_flag redrawn_;
  mutable Mesh mesh_;
  mutable std::atomic<size_t> mesh_size_ = 0;
  std::vector<ChunkPtr> prototypes_;
  std::unique_ptr<const Prototype> shape_;  // Of a prototype's chunk.
  mutable std::array<Encoding, 2> encodings_;
  mutable std::atomic<size_t> encoded_size_ = 0;
};

// The owner and tile that a chunk's id names. Empty for a prototype's, and for what is no id.
std::optional<v1::ChunkInfo> ParseChunkId(const std::string& id);

}  // namespace citygen
