// One WatchCity stream. It has at most one message on its way, and asks its source for more only
// when it is free: so it never has a queue, and nobody waits for it.
//
// Safe to call from any thread.

#pragma once

#include <memory>
#include <mutex>

#include "server/base/clock.h"
#include "server/base/stream.h"
#include "server/resources/context.h"
#include "server/watch/update_source.h"
#include "server/watch/view.h"

namespace citygen::server {

class Watcher : public std::enable_shared_from_this<Watcher> {
 public:
  Watcher(Context& context, std::shared_ptr<JobQueue> queue, std::shared_ptr<Stream> stream,
          View view);

  const View& view() const { return view_; }

  // Until this, it gets only notices and heartbeats.
  void Start(std::shared_ptr<UpdateSource> source);

  // Runs work that is stopped when the stream ends, and whose failure ends it.
  void Post(Lane lane, Job::Work work);

  // Call it when its source may have become due.
  void Wake();

  // If it is up to date, starts on a revision that is being stored, and returns true.
  bool Prefetch(const ServedRevisionPtr& coming);

  // Sends a message of its own, such as presence, in place of any other that is still waiting.
  void Notify(std::shared_ptr<const Wire> notice);

  // Sends heartbeats and deals with a stall. Returns whether the watcher is slow.
  bool Tick(Clock::time_point now, uint64_t newest_revision);

  void Close(const absl::Status& status);

 private:
  // These two need the lock.
  void Advance();  // Takes the next step, if there is one.
  void Send(const Wire& message, bool is_part);

  void Prepared(const absl::Status& status, UpdatePtr update);
  void Sent(bool ok, bool was_part);

  Context& context_;
  const std::shared_ptr<JobQueue> queue_;
  const std::shared_ptr<Stream> stream_;
  const View view_;
  JobGroup jobs_;

  std::mutex mutex_;
  std::shared_ptr<UpdateSource> source_;
  std::shared_ptr<const Wire> notice_;  // Not yet sent.
  UpdatePtr update_;                    // Under way.
  size_t parts_sent_ = 0;
  bool skipping_ = false;
  bool first_ = true;
  bool preparing_ = false;
  bool writing_ = false;
  bool closed_ = false;
  bool dropped_ = false;
  Clock::time_point last_write_ = Clock::now();
};

}  // namespace citygen::server
