// Puts one city's edits in order and on disk.
//
// One task at a time does all that changes the head. It takes the submissions that are waiting,
// stores them with one commit, and only then shows and acknowledges them. If another server got
// there first, it has the others wait, reads what they wrote, and works its own out again.
//
// Safe to call from any thread.

#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "server/history/edit_rate.h"
#include "server/history/submission.h"
#include "server/history/version.h"
#include "server/resources/context.h"

namespace citygen::server {

class Sequencer : public std::enable_shared_from_this<Sequencer> {
 public:
  struct Head {
    CityRecord record;
    Version version;
  };

  // The time is that at which the last edit's request arrived, if it came to this server.
  struct Observer {
    // Told of a version that is about to be written, so that work can start meanwhile; and of null
    // if that has failed.
    std::function<void(const Version*, Clock::time_point)> coming;
    // Told of stored revisions, in order, before anybody else can know of them.
    std::function<void(std::span<const v1::Revision>, const Version&,
                       std::optional<Clock::time_point>)>
        stored;
  };

  // `unsnapshotted` counts the revisions since the last snapshot.
  Sequencer(Context& context, Head head, uint64_t unsnapshotted, Observer observer);

  Head head() const;

  // If the result is OK, `done` is called later, on another thread.
  absl::Status Submit(Submission submission);

  // Has it read, soon, what other servers have written.
  void Refresh();

  // Returns once the head is at least as new as the store was when the call began.
  absl::Status Sync();

  // Tries again to read what it has failed to. Returns the number of submissions waiting.
  size_t Tick(Clock::time_point now);

  // Fails every submission, now and from now on. It closes by itself if the city is deleted.
  void Close(const absl::Status& reason);
  absl::Status closed() const;

 private:
  using Answers = std::vector<absl::StatusOr<Receipt>>;

  void Wake();  // Needs the lock.
  void Run();
  bool TakeInto(std::vector<Submission>& group);
  absl::StatusOr<Answers> Commit(std::vector<Submission>& group);
  absl::StatusOr<Answers> TryCommit(std::vector<Submission>& group);
  absl::StatusOr<CityRecord> Stored();
  absl::Status CatchUp();
  void Show(std::span<const v1::Revision> revisions, const Version& version, int64_t micros,
            std::optional<Clock::time_point> edited);

  Context& context_;
  const std::string id_;
  const CityKey key_;
  const Observer observer_;
  uint64_t replay_cost_;  // Since the last snapshot. Only the task touches it.

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Head head_;
  std::deque<Submission> queue_;
  EditRate rate_;
  bool running_ = false;
  bool refresh_ = false;
  uint64_t failed_reads_ = 0;
  absl::Status read_failure_;  // Of the last attempt to catch up.
  absl::Status closed_;
};

}  // namespace citygen::server
