// Lays out an update as messages of a bounded size.

#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/generator/city_build.h"
#include "server/history/recent_revisions.h"
#include "server/watch/update.h"
#include "server/watch/view.h"

namespace citygen::v1 {
class WatchCityResponse;
}

namespace citygen::server {

// What a commit says, besides what the update carried.
struct CommitSummary {
  CityKey city{};
  uint64_t revision = 0;
  const CityModel& model;
  std::optional<Box> extent;
  const BuildMetrics& cost;
  CityCounts counts;
  uint64_t viewport_number = 0;
  bool complete = true;
};

class UpdateWriter {
 public:
  explicit UpdateWriter(const View& view) : view_(view) {}

  void ResetChunks();
  void Remove(const std::string& id);

  // What follows goes in another message. Within one, a client takes all removals first.
  void EndMessage() { message_ended_ = true; }

  // Encodes it, if nobody has yet.
  void Add(const ChunkPtr& chunk, bool added);

  // Adds the document, for one who has revision `held` of it (or 0), and the commit. The document
  // comes last, so that until then an update can turn to a later revision.
  void Commit(const CommitSummary& summary, const RecentRevisions& recent, uint64_t held);

  // Of the messages that have not been taken.
  size_t bytes() const;

  // The messages so far. A commit counts all that was added since the one before, taken or not.
  UpdatePtr Take(std::optional<Clock::time_point> edited);

 private:
  struct Tally {
    uint64_t added = 0;
    uint64_t changed = 0;
    uint64_t removed = 0;
    uint64_t bytes = 0;
  };

  // The part that the next `bytes` go in.
  Wire& Room(size_t bytes);
  void Append(const v1::WatchCityResponse& fragment);
  void AddDocument(const CommitSummary& summary, const RecentRevisions& recent, uint64_t held);

  const View view_;
  Update update_;
  Tally tally_;
  bool message_ended_ = false;
};

}  // namespace citygen::server
