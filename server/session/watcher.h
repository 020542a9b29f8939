// One WatchCity stream. It has at most one message on its way, and when it is free it goes straight
// to the newest frame: so it never has a queue, and nobody waits for it.
//
// Safe to call from any thread.

#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "server/base/clock.h"
#include "server/base/stream.h"
#include "server/session/context.h"
#include "server/session/update.h"

namespace citygen::server {

class Watcher : public std::enable_shared_from_this<Watcher> {
 public:
  Watcher(Context& context, std::shared_ptr<Stream> stream, View view);

  const View& view() const { return view_; }

  // Until this, it gets only presence and heartbeats. Its first commit is of `revision` or later.
  void Start(Position position, uint64_t revision);

  // May work out an update on the caller's thread.
  void Offer(std::shared_ptr<const Frame> frame);

  void OfferPresence(std::shared_ptr<const Wire> presence);

  // Sends heartbeats and deals with a stall. Returns whether the watcher is slow.
  bool Tick(Clock::time_point now, uint64_t newest_revision);

  void Close(const absl::Status& status);

 private:
  using Lock = std::unique_lock<std::mutex>;

  // Takes the next step, if there is one. With `may_work` it may release the lock to do so.
  void Advance(Lock& lock, bool may_work);
  void Prepare(Lock& lock);
  void Send(const Wire& message, bool is_part);
  void Sent(bool ok, bool was_part);

  Context& context_;
  const std::shared_ptr<Stream> stream_;
  const View view_;

  std::mutex mutex_;
  std::shared_ptr<const Frame> frame_;    // The newest that it can use.
  std::shared_ptr<const Wire> presence_;  // Not yet sent.
  std::optional<uint64_t> wanted_;        // The least revision worth an update.
  Position position_;
  std::shared_ptr<const Update> update_;  // Under way from position_.
  size_t parts_sent_ = 0;
  bool cut_short_ = false;
  std::optional<Clock::time_point> edited_;
  bool first_ = true;
  bool preparing_ = false;
  bool writing_ = false;
  bool closed_ = false;
  Clock::time_point last_write_ = Clock::now();
};

}  // namespace citygen::server
