// Sorts the geometry of one owner into tiles and layers, and meshes only the chunks whose contents
// differ from last time.

#pragma once

#include <functional>
#include <map>
#include <vector>

#include "absl/functional/function_ref.h"
#include "core/chunks/chunk.h"
#include "core/chunks/lod.h"
#include "core/geometry/key.h"
#include "core/geometry/tiles.h"
#include "core/mesh/mesh_builder.h"
#include "core/terrain/terrain.h"

namespace citygen {

struct ChunkSlot {
  v1::Layer layer;
  int32_t x;
  int32_t y;
  uint64_t group = 0;  // Things that tend to change together.

  static ChunkSlot At(v1::Layer layer, Vec2 p, uint64_t group = 0);
  friend auto operator<=>(const ChunkSlot&, const ChunkSlot&) = default;
};

struct ChunkSet {
  struct Entry {
    ChunkSlot slot;
    Key key;         // Of what was put into it.
    ChunkPtr chunk;  // Null if that came to nothing.
  };

  const Entry* Find(const ChunkSlot& slot) const;

  v1::OwnerKind owner_kind = v1::OWNER_KIND_UNSPECIFIED;
  uint64_t owner_id = 0;
  std::vector<Entry> entries;  // In order of slot.
};

// How the chunks of one build are made. Safe to use from any thread.
class ChunkWork {
 public:
  virtual ~ChunkWork() = default;

  // Calls `body` with each index below `count`, perhaps in parallel.
  virtual void ForEach(size_t count, const std::function<void(size_t)>& body) = 0;

  // Calls `work`, and counts its time. It must not call ForEach.
  virtual void Measure(absl::FunctionRef<void()> work) = 0;

  // Is shown each new chunk before anything else has it.
  virtual void Encode(Chunk& chunk) = 0;
};

// Each key must cover all that its function draws. The functions are called by Finish, if at all.
class ChunkSetBuilder {
 public:
  ChunkSetBuilder(v1::OwnerKind owner_kind, uint64_t owner_id, Lod lod = Lod::kFull)
      : set_{owner_kind, owner_id}, lod_(lod) {}

  void AddThing(const ChunkSlot& slot, Key key, std::function<void(MeshBuilder&)> draw);

  // The same for a function that owns all that it reads. A chunk of only such things keeps their
  // functions, and so can do without its mesh.
  void AddLastingThing(const ChunkSlot& slot, Key key, std::function<void(MeshBuilder&)> draw);

  void AddSurfaces(const ChunkSlot& slot, Key key, std::function<std::vector<SurfaceMesh>()> make);

  // Each triangle goes to the tile of its centre.
  void ScatterSurfaces(v1::Layer layer, const Box& bounds, Key key,
                       std::function<std::vector<SurfaceMesh>()> make);

  ChunkSet Finish(const ChunkSet* previous, const Terrain& terrain, ChunkWork& work) &&;

 private:
  struct SurfaceSource {
    v1::Layer layer;
    std::function<std::vector<SurfaceMesh>()> make;
    bool needed = false;
    std::map<ChunkSlot, std::vector<SurfaceMesh>> scattered;
  };
  struct Contents {
    Key key;
    std::vector<uint32_t> sources;
    std::vector<std::function<void(MeshBuilder&)>> things;
    size_t lasting_things = 0;
  };

  std::shared_ptr<Chunk> MakeChunk(const ChunkSlot& slot, Contents& contents,
                                   const Terrain& terrain) const;

  ChunkSet set_;
  Lod lod_;
  std::vector<SurfaceSource> sources_;
  std::map<ChunkSlot, Contents> contents_;
  std::pair<const ChunkSlot, Contents>* latest_ = nullptr;
};

}  // namespace citygen
