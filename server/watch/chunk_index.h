// The chunks of a whole build, by id. Safe to use from any thread.

#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <unordered_map>

#include "core/generator/city_build.h"
#include "server/watch/chunk_hashes.h"

namespace citygen::server {

class ChunkIndex {
 public:
  using ChunkMap = std::unordered_map<std::string_view, ChunkPtr>;  // By id.

  // With `before`, it costs about what differs.
  ChunkIndex(std::shared_ptr<const CityBuild> build, const ChunkIndex* before);

  const std::shared_ptr<const CityBuild>& build() const { return build_; }
  const ChunkHashesPtr& listing() const { return listing_; }

  // Those that differ from the inventory before, which are all that most watchers need.
  const ChunkMap& fresh() const { return fresh_; }

  // The chunk of an id that is in the listing.
  ChunkPtr Find(const std::string& id) const;

 private:
  const std::shared_ptr<const CityBuild> build_;
  ChunkHashesPtr listing_;
  ChunkMap fresh_;

  mutable std::once_flag all_once_;
  mutable ChunkMap all_;
};

}  // namespace citygen::server
