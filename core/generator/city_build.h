// The generated geometry of one revision. Immutable, and safe to use from any thread.

#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/chunks/chunk.h"
#include "core/chunks/lod.h"
#include "core/city/city_model.h"
#include "core/records/plan.h"

namespace citygen {

// Rises whenever the same document gives other geometry.
inline constexpr uint32_t kGeneratorVersion = 2;

enum class Stage { kPrimaryRoads, kStreets, kBlocks, kLots, kBuildings, kTerrain, kChunks };
inline constexpr std::array<std::string_view, 7> kStageNames = {
    "primary_roads", "streets", "blocks", "lots", "buildings", "terrain", "chunks"};

// A shape that defeated an algorithm, and was given a plainer result.
struct Fallback {
  Stage stage = Stage::kBlocks;
  Vec2 where;
  double area = 0;  // Square metres affected.
  std::string message;
};

struct CityCounts {
  uint64_t cells = 0;
  uint64_t streets = 0;
  uint64_t blocks = 0;
  uint64_t lots = 0;
  uint64_t buildings = 0;
  uint64_t chunks = 0;
  uint64_t triangles = 0;
  uint64_t fallbacks = 0;
};

// The work that one build did.
struct BuildMetrics {
  double seconds = 0;                                      // On the clock.
  std::array<double, kStageNames.size()> stage_seconds{};  // Summed over threads.
  std::array<uint64_t, kStageNames.size()> stage_runs{};
  double encode_seconds = 0;  // Summed over threads.
  uint64_t cells_rebuilt = 0;
  std::vector<Fallback> fallbacks;  // In what was rebuilt.
};

struct ChunkDiff {
  std::vector<ChunkPtr> added;
  std::vector<ChunkPtr> changed;
  std::vector<ChunkPtr> removed;
};

class ThreadPool;

class CityBuild {
 public:
  struct Parts;
  CityBuild(CityModel model, std::shared_ptr<const Parts> parts, BuildMetrics metrics);

  const CityModel& model() const { return model_; }
  const BuildMetrics& metrics() const { return metrics_; }
  CityCounts counts() const;

  // Those that it has geometry for, in order of id: the model's, or a window's.
  std::span<const std::shared_ptr<const PlottedCell>> cells() const;
  std::span<const std::shared_ptr<const PlottedRoad>> roads() const;

  // Prototypes first, then the rest, in an order that depends on the document alone.
  std::vector<ChunkPtr> Chunks() const;

  // What turns the chunks of `before` into these. It skips the owners that the two builds share.
  ChunkDiff DiffFrom(const CityBuild& before) const;

  // The same city at another level of detail, with the same plan.
  std::shared_ptr<const CityBuild> AtLod(Lod lod, const ThreadPool& pool) const;

  Plan CityPlan() const;

  // With the cell's secondary streets only. Empty for an unknown id.
  std::optional<Plan> CellPlan(CellId id) const;

  // An estimate in bytes, with the encodings made so far.
  size_t MemoryUsed() const;

 private:
  CityModel model_;
  std::shared_ptr<const Parts> parts_;
  BuildMetrics metrics_;
};

}  // namespace citygen
