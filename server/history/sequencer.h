// Puts one city's edits in order and on disk.
//
// One job at a time does all that changes the head. It takes the submissions that are waiting,
// stores them with one commit, and only then shows and acknowledges them. If another server got
// there first, it has the others wait, reads what they wrote, and works its own out again.
//
// Safe to call from any thread.

#pragma once

#include <atomic>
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

  // How far the store had come at some moment.
  struct Mark {
    uint64_t revision = 0;
    uint64_t failed_reads = 0;
  };
  absl::StatusOr<Mark> MarkStore();

  // OK once the head is at least as new as the mark. Until then it suspends the job.
  absl::Status Reach(const Mark& mark, Job& job);

  // Tries again to read what it has failed to, and stops edits that nobody has awaited for a while.
  // Returns the number of submissions waiting.
  size_t Tick(Clock::time_point now);

  // Fails every submission, now and from now on. It closes by itself if the city is deleted.
  void Close(const absl::Status& reason);
  absl::Status closed() const { return is_closed_ ? closed_ : absl::OkStatus(); }

 private:
  using Answers = std::vector<absl::StatusOr<Receipt>>;

  // These two need the lock.
  void Wake();
  bool IsAwaited(const Submission& submission) const;

  absl::Status Run(Job& job);
  void Ran(const absl::Status& status);
  bool TakeNext();
  absl::StatusOr<Answers> Commit(Job& job);
  absl::StatusOr<Answers> TryCommit(Job& job);
  absl::StatusOr<CityRecord> Stored();
  absl::Status CatchUp();
  void Show(std::span<const v1::Revision> revisions, const Version& version, int64_t micros,
            std::optional<Clock::time_point> edited);

  Context& context_;
  const std::string id_;
  const CityKey key_;
  const std::shared_ptr<JobQueue> jobs_;
  const Observer observer_;
  uint64_t replay_cost_;  // Since the last snapshot. Only the job touches it.
  JobGroup behind_;       // Those that wait for the head to reach a mark.

  mutable std::mutex mutex_;
  Head head_;
  std::deque<Submission> queue_;
  std::vector<Submission>
      group_;                  // In hand. Only the job changes it, and reads it without the lock.
  Clock::time_point awaited_;  // When one of those last had a caller.
  Clock::time_point looked_;   // When it last asked, meanwhile, whether the city still exists.
  EditRate rate_;
  JobPtr job_;
  bool refresh_ = false;
  uint64_t failed_reads_ = 0;
  absl::Status read_failure_;  // Of the last attempt to catch up.
  absl::Status closed_;        // Never changes once the flag is set.
  std::atomic<bool> is_closed_ = false;
};

}  // namespace citygen::server
