// The cities of a server. Each is read from the store when first asked for, and leaves memory when
// it has been idle for long, or to meet the memory budget. Safe to call from any thread.

#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "server/base/ticker.h"
#include "server/session/session.h"
#include "server/session/viewport_relay.h"

namespace citygen::server {

class Cities {
 public:
  explicit Cities(Context& context);
  ~Cities();

  enum class Freshness {
    kNewest,    // With every revision that any server has acknowledged.
    kBestKnown  // The same, but while the store is away, what is in memory will do.
  };
  absl::StatusOr<SessionPtr> Open(const std::string& id, Freshness freshness = Freshness::kNewest);

  // If the city is being loaded, calls `resume` when that has ended, and returns true: so that
  // those who would wait in Open hold no thread. `resume` must not block.
  absl::StatusOr<bool> PutOff(const std::string& id, std::function<void()> resume);

  // The city that this request made, if it has been applied. ALREADY_EXISTS if another has the id.
  absl::StatusOr<std::optional<CityRecord>> FindCreated(const std::string& id,
                                                        const std::string& author,
                                                        const std::string& request_id);

  // Chooses an id if `id` is empty.
  absl::StatusOr<CityRecord> Create(const std::string& id, const std::string& author,
                                    const std::string& request_id, const CityModel& model);

  absl::Status Delete(const std::string& id);

  // Shows it here and on the servers that share the store.
  absl::Status SetPresence(const std::string& id, const v1::Presence& presence, bool leave);

  ViewportRelay& viewports() { return viewports_; }

  // Ends every stream and fails every edit, now and from now on.
  void Close(const absl::Status& reason);

 private:
  struct Slot {
    std::mutex loading;  // Also held to delete, so that no deleted city is left in memory.
    SessionPtr session;
    Clock::time_point used;
    std::optional<std::vector<std::function<void()>>> put_off;  // Only while it is being loaded.
  };

  absl::StatusOr<SessionPtr> Load(const std::string& id, Slot& slot);
  std::shared_ptr<Slot> SlotOf(const std::string& id);
  SessionPtr SessionIn(const Slot& slot) const;  // Null if it has closed.
  std::vector<SessionPtr> Sessions() const;
  void Hear(const Notice& notice);
  void Tick();
  void Evict();

  Context& context_;
  ViewportRelay viewports_{context_};

  // Guards all of each slot but `loading` too.
  mutable std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Slot>> slots_;
  absl::Status closed_;

  Ticker ticker_;
  Ticker evictor_;
};

}  // namespace citygen::server
