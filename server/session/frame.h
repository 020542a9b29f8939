// The geometry of one revision, ready to be sent. Safe to use from any thread once published.

#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "core/generator/city_build.h"
#include "server/base/clock.h"
#include "server/metrics/metrics.h"
#include "server/session/recent_revisions.h"
#include "server/session/update.h"

namespace citygen::server {

Listing::Entry EntryOf(const Chunk& chunk);
ListingPtr ListingOf(const CityBuild& build);

struct Frame {
  // The chunk of an id that is in the listing.
  ChunkPtr Find(const std::string& id) const;

  // In parallel, where they are too many to have been encoded for the last update.
  void Encode(std::span<const ChunkPtr> chunks, v1::Encoding encoding) const;

  // Made once for all who ask from the same position with the same view.
  std::shared_ptr<const Update> UpdateFrom(const Position& from, const View& view,
                                           Metrics& metrics) const;

  CityKey city{};
  uint64_t revision = 0;
  bool debug_layers = false;
  int threads = 0;
  std::optional<Clock::time_point> edited;  // When the edit that made it arrived, if here.
  double encode_seconds = 0;
  std::shared_ptr<const CityBuild> build;
  ListingPtr listing;
  std::shared_ptr<const RecentRevisions> recent;

  // By id: those that differ from the frame before, which are all that most watchers need.
  using ChunkMap = std::unordered_map<std::string_view, ChunkPtr>;
  ChunkMap fresh;

 private:
  struct Shared {
    std::once_flag once;
    std::shared_ptr<const Update> update;
  };

  mutable std::once_flag all_once_;
  mutable ChunkMap all_;
  mutable std::mutex mutex_;
  mutable std::map<std::pair<Position, View>, std::shared_ptr<Shared>> updates_;
};

using FramePtr = std::shared_ptr<const Frame>;

}  // namespace citygen::server
