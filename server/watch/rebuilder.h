// Keeps the geometry of a whole city up to date, for as long as anybody wants it.
//
// It always builds the newest revision, and skips those before. A long build that has gone stale is
// cancelled, but never two in a row: so however fast edits come, frames keep coming too.
//
// Safe to call from any thread.

#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "core/generator/generator.h"
#include "server/history/version.h"
#include "server/resources/context.h"
#include "server/watch/built_revision.h"

namespace citygen::server {

class Rebuilder : public std::enable_shared_from_this<Rebuilder> {
 public:
  struct Demand {
    bool watched = false;
    // What to encode before a frame is published.
    LayerSet plain = 0;
    LayerSet compact = 0;
  };

  // `publish` is called with each frame, in order, on the thread that built it.
  Rebuilder(Context& context, CityKey city, Version first,
            std::shared_ptr<const RecentRevisions> recent, std::shared_ptr<DistrictIndex> shelf,
            std::function<void(const BuiltRevisionPtr&)> publish);

  // As WatchHub's.
  void Foresee(const Version* version, Clock::time_point edited);
  void Offer(const Version& version, std::optional<Clock::time_point> edited);

  void SetDemand(Demand demand);

  // Waits for a frame of `revision`, which must have been offered, or of a later one.
  absl::StatusOr<BuiltRevisionPtr> Await(uint64_t revision, const std::atomic<bool>& give_up);

  // Null before the first.
  BuiltRevisionPtr newest() const;

  // Lets go of the geometry once nobody has wanted it for long: others may keep the city loaded.
  void Tick(Clock::time_point now);

  // Builds no more. Those who wait get `reason`.
  void Stop(const absl::Status& reason);

  // Why it has stopped, which it does by itself if the generator throws; OK until then.
  absl::Status stopped() const;

 private:
  struct Order {
    const Version version;
    const std::optional<Clock::time_point> edited;
    bool stored = false;
    BuiltRevisionPtr early;  // Built before it was stored.
  };
  using OrderPtr = std::shared_ptr<Order>;

  // These two need the lock.
  OrderPtr Due() const;  // Null if there is nothing to do.
  void Wake();

  void Run();
  BuiltRevisionPtr Build(const Version& version, std::optional<Clock::time_point> edited,
                         const BuiltRevision* before, bool debug_layers);
  void Record(const BuiltRevision& frame, const BuiltRevision* before);

  Context& context_;
  const CityKey city_;
  const std::shared_ptr<const RecentRevisions> recent_;
  const std::function<void(const BuiltRevisionPtr&)> publish_;
  const ThreadPool pool_;
  const std::shared_ptr<DistrictIndex> shelf_;
  std::unique_ptr<Generator> generator_;  // The task has it to itself while it runs.
  std::atomic<bool> cancel_ = false;

  mutable std::mutex mutex_;
  std::condition_variable built_;
  OrderPtr head_;
  OrderPtr coming_;
  OrderPtr building_;
  Demand demand_;
  int waiting_ = 0;
  Clock::time_point wanted_;
  BuiltRevisionPtr newest_;
  bool running_ = false;
  std::optional<Clock::time_point> cancellable_from_;
  absl::Status stopped_;
};

}  // namespace citygen::server
