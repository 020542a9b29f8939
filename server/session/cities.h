// The cities of a server. Each is read from the store when first asked for, and leaves memory when
// it has been idle for long, or to meet the memory budget. Safe to call from any thread.

#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "server/base/resident_memory.h"
#include "server/base/ticker.h"
#include "server/session/session.h"
#include "server/session/viewport_relay.h"

namespace citygen::server {

class Cities {
  struct Slot;

 public:
  explicit Cities(Context& context);
  ~Cities();

  // What a call knows of its city from one attempt to the next. It keeps the city in memory.
  struct Visit {
    std::shared_ptr<Slot> slot;
    SessionPtr session;
    std::optional<absl::StatusOr<Sequencer::Mark>> mark;
    std::shared_ptr<const absl::Status> damage;  // What the load that it waited for found.
    std::optional<CityRecord> stored;  // Only if the session ends before the newest revision.
  };

  enum class Freshness {
    kNewest,     // With every revision that any server has acknowledged.
    kBestKnown,  // The same, but while the store is away, what is in memory will do.
    kAny,        // For a call that has no use for the document.
  };

  // Suspends the job while the city is loaded or catches up, and stops it if the city closes.
  absl::StatusOr<SessionPtr> Open(const std::string& id, Freshness freshness, Visit& visit,
                                  Job& job);

  // For a call that only reads `revision`, where 0 is the newest. If the newest is lost to damage,
  // an earlier one gets a session of its own, which ends there.
  absl::StatusOr<SessionPtr> OpenToRead(const std::string& id, uint64_t revision, Visit& visit,
                                        Job& job);

  // The city that this request made, if it has been applied. ALREADY_EXISTS if another has the id.
  absl::StatusOr<std::optional<CityRecord>> FindCreated(const std::string& id,
                                                        const std::string& author,
                                                        const std::string& request_id);

  // Chooses an id if `id` is empty. The document must be as CityModel::ToProto gives it.
  absl::StatusOr<CityRecord> Create(const std::string& id, const std::string& author,
                                    const std::string& request_id, const v1::City& document);

  absl::Status Delete(const std::string& id);

  // Shows it here and on the servers that share the store.
  absl::Status SetPresence(Session& session, const v1::Presence& presence, bool leave);

  ViewportRelay& viewports() { return viewports_; }

  // Ends every stream and stops every job, now and from now on.
  void Close(const absl::Status& reason);

 private:
  struct Slot {
    SessionPtr session;
    Clock::time_point used;
    JobPtr load;                           // Only while it is being loaded;
    std::shared_ptr<JobGroup> callers;     // and these wait for that.
    std::shared_ptr<absl::Status> damage;  // Of the latest load.
  };

  absl::StatusOr<SessionPtr> Loaded(const std::string& id, Visit& visit, Job& job);
  absl::Status Load(const std::string& id, Slot& slot, Job& job);
  void EndLoad(Slot& slot, const absl::Status& status);
  std::vector<SessionPtr> Sessions() const;
  void Hear(const Notice& notice);
  void Tick();

  // In eviction.cc.
  void Evict();
  // Returns whether cities that are spared only for having just been used hold much memory.
  bool EvictIdle(Clock::time_point now);
  void TrimProcess();
  absl::Status CheckRoom() const;

  Context& context_;
  ViewportRelay viewports_{context_};

  // Guards each slot too.
  mutable std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Slot>> slots_;

  const uint64_t empty_process_ = ResidentBytes();
  // Only the evictor touches these two.
  uint64_t least_since_trim_ = 0;  // Resident bytes.
  Clock::time_point stuck_since_;  // Since when jobs have waited for memory with none freed.

  Ticker ticker_;
  Ticker evictor_;
};

}  // namespace citygen::server
