// The geometry of one revision, ready to be sent. Safe to use from any thread once published.

#pragma once

#include <compare>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "core/generator/city_build.h"
#include "server/base/clock.h"
#include "server/metrics/metrics.h"
#include "server/watch/chunk_index.h"
#include "server/watch/update_writer.h"

namespace citygen::server {

// What a watcher holds.
struct Position {
  ChunkHashesPtr chunks;  // Null until it has been told to drop whatever it had.
  uint64_t revision = 0;  // Of its document; 0 for none.

  // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the comparison with 0 for a pointer.
  friend auto operator<=>(const Position&, const Position&) = default;
};

struct BuiltRevision {
  BuiltRevision(std::shared_ptr<const CityBuild> build, const BuiltRevision* before)
      : chunks(std::move(build), before != nullptr ? &before->chunks : nullptr) {}

  // Made once for all who ask from the same position with the same view. It encodes the chunks that
  // nobody has asked for yet, so it may take long.
  UpdatePtr UpdateFrom(const Position& from, const View& view, Metrics& metrics) const;

  CityKey city{};
  uint64_t revision = 0;
  bool debug_layers = false;
  int threads = 0;
  std::optional<Clock::time_point> edited;  // When the edit that made it arrived, if here.
  Work work;
  const ChunkIndex chunks;
  std::shared_ptr<const RecentRevisions> recent;

 private:
  struct Shared {
    std::once_flag once;
    UpdatePtr update;
  };

  UpdatePtr MakeUpdate(const Position& from, const View& view) const;

  mutable std::mutex mutex_;
  mutable std::map<std::pair<Position, View>, std::shared_ptr<Shared>> updates_;
};

using BuiltRevisionPtr = std::shared_ptr<const BuiltRevision>;

}  // namespace citygen::server
