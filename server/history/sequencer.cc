#include "server/history/sequencer.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/assert.h"
#include "core/base/status_macros.h"
#include "server/history/pending_commit.h"
#include "server/resources/estimates.h"

namespace citygen::server {
namespace {

// No more is added to a group after this, so that its first edit is not kept waiting.
constexpr std::chrono::milliseconds kGroupTime(10);
// Somebody wins every race, so losing for this long means that the city is overloaded.
constexpr std::chrono::seconds kRaceTime(10);
// An edit goes on for this long without a caller, who may have lost only the connection.
constexpr std::chrono::seconds kAbandonedAfter(2);
constexpr std::chrono::seconds kLookInterval(1);

// In ordinary revisions. A change of settings may plot every road again.
uint64_t ReplayCost(std::span<const v1::Revision> revisions) {
  uint64_t cost = 0;
  for (const v1::Revision& revision : revisions) cost += revision.change().has_settings() ? 16 : 1;
  return cost;
}

// A large city's snapshots are large, and so are made less often.
uint64_t SnapshotInterval(const CityModel& model) {
  return std::clamp<uint64_t>(model.node_count() / 4, 256, 4096);
}

}  // namespace

Sequencer::Sequencer(Context& context, Head head, uint64_t unsnapshotted, Observer observer)
    : context_(context),
      id_(head.record.id),
      key_(head.record.key),
      jobs_(context.scheduler.QueueOf(id_)),
      observer_(std::move(observer)),
      replay_cost_(unsnapshotted),
      head_(std::move(head)),
      rate_(context.settings.limits.edit_rate) {}

Sequencer::Head Sequencer::head() const {
  const std::lock_guard lock(mutex_);
  return head_;
}

absl::Status Sequencer::Submit(Submission submission) {
  const Limits& limits = context_.settings.limits;
  const std::lock_guard lock(mutex_);
  if (!closed_.ok()) return closed_;
  RETURN_IF_ERROR(CheckLimit(limits, &Limits::queued, queue_.size() + 1));
  if (!rate_.Admit(submission.author, Clock::now())) {
    return LimitError(limits, &Limits::edit_rate, "");
  }
  queue_.push_back(std::move(submission));
  Wake();
  return absl::OkStatus();
}

void Sequencer::Refresh() {
  const std::lock_guard lock(mutex_);
  refresh_ = true;
  Wake();
}

absl::StatusOr<Sequencer::Mark> Sequencer::MarkStore() {
  ASSIGN_OR_RETURN(const CityRecord stored, Stored());
  const std::lock_guard lock(mutex_);
  if (head_.version.revision < stored.revision) refresh_ = true;
  Wake();
  return Mark{stored.revision, failed_reads_};
}

absl::Status Sequencer::Reach(const Mark& mark, Job& job) {
  const std::lock_guard lock(mutex_);
  if (head_.version.revision >= mark.revision) return absl::OkStatus();
  if (!closed_.ok()) return closed_;
  if (failed_reads_ != mark.failed_reads) return absl::UnavailableError("the store is unavailable");
  behind_.Add(job);
  return job.Suspend();
}

size_t Sequencer::Tick(Clock::time_point now) {
  const std::lock_guard lock(mutex_);
  rate_.Tick(now);
  if (!read_failure_.ok()) refresh_ = true;
  if (group_.empty() ||
      std::ranges::any_of(group_, [this](const Submission& each) { return IsAwaited(each); })) {
    awaited_ = now;
  } else if (now - awaited_ > kAbandonedAfter) {
    job_->Stop(absl::CancelledError("the caller has gone"));
  }
  // The news that a long edit keeps waiting may be that the city has been deleted.
  if (refresh_ && !group_.empty() && now - looked_ > kLookInterval) {
    looked_ = now;
    jobs_->Post(Lane::kQuickCalls,
                [self = shared_from_this()](Job&) { return self->Stored().status(); });
  }
  Wake();
  return queue_.size();
}

void Sequencer::Close(const absl::Status& reason) {
  std::deque<Submission> waiting;
  {
    const std::lock_guard lock(mutex_);
    closed_.Update(reason);
    is_closed_ = true;
    waiting.swap(queue_);
    if (job_) job_->Stop(reason);
    behind_.Resume();
  }
  for (const Submission& submission : waiting) submission.done(reason);
}

void Sequencer::Wake() {
  if (job_ || !closed_.ok() || (queue_.empty() && !refresh_)) return;
  const auto self = shared_from_this();
  job_ = jobs_->Post(
      Lane::kEdits, [self](Job& job) { return self->Run(job); },
      [self](const absl::Status& status) { self->Ran(status); });
}

bool Sequencer::IsAwaited(const Submission& submission) const {
  const auto has_caller = [](const Submission& each) { return !each.gone || !*each.gone; };
  const auto is_its_retry = [&](const Submission& each) {
    return each.request_id == submission.request_id && each.author == submission.author &&
           has_caller(each);
  };
  return has_caller(submission) ||
         (!submission.request_id.empty() && std::ranges::any_of(queue_, is_its_retry));
}

absl::Status Sequencer::Run(Job& job) {
  std::unique_lock lock(mutex_);
  // The rest of a group is what comes within a few milliseconds, and so is seldom large.
  const uint64_t bytes = queue_.empty() ? 0
                                        : EditingBytes(head_.version.model, queue_.front().edits) +
                                              queue_.front().reading_bytes;
  lock.unlock();
  RETURN_IF_ERROR(job.Reserve(bytes));
  lock.lock();
  const bool refresh = std::exchange(refresh_, false);
  lock.unlock();
  if (refresh) CatchUp().IgnoreError();
  if (!TakeNext()) return absl::OkStatus();

  ASSIGN_OR_RETURN(const Answers answers, Commit(job));
  lock.lock();
  const std::vector<Submission> group = std::exchange(group_, {});
  lock.unlock();
  CITYGEN_ASSERT(answers.size() == group.size());
  for (size_t i = 0; i < group.size(); ++i) {
    group[i].done(answers[i].ok() || !job.stopped() ? answers[i] : job.status());
  }
  return absl::OkStatus();
}

void Sequencer::Ran(const absl::Status& status) {
  std::unique_lock lock(mutex_);
  const std::vector<Submission> failed = std::exchange(group_, {});
  job_ = nullptr;
  Wake();
  lock.unlock();
  for (const Submission& submission : failed) submission.done(status);
}

bool Sequencer::TakeNext() {
  const std::lock_guard lock(mutex_);
  if (queue_.empty()) return false;
  awaited_ = Clock::now();
  group_.push_back(std::move(queue_.front()));
  queue_.pop_front();
  return true;
}

absl::StatusOr<Sequencer::Answers> Sequencer::Commit(Job& job) {
  absl::StatusOr<Answers> answers;
  const auto attempt = [&] {
    const absl::Status thrown = Guarded([&] {
      answers = TryCommit(job);
      return absl::OkStatus();
    });
    if (!thrown.ok()) answers = thrown;
  };
  attempt();
  for (Clock::time_point racing = Clock::now(); !answers.ok();) {
    observer_.coming(nullptr, {});
    // However long another server's edit takes, those behind it wait, as they would on one server.
    const bool kept_waiting = absl::IsDeadlineExceeded(answers.status());
    if (!kept_waiting && !absl::IsAborted(answers.status())) {
      // The commit may have happened all the same, or the city may be gone.
      context_.metrics.Add(Counter::kStoreErrors);
      Refresh();
      break;
    }
    context_.metrics.Add(Counter::kStoreRaces);
    RETURN_IF_ERROR(job.status());
    if (kept_waiting) racing = Clock::now();
    if (Clock::now() - racing >= kRaceTime) {
      return absl::UnavailableError("other servers keep changing this city first; try again");
    }
    // Without a turn, an edit that is slower than the steps of a drag elsewhere would never win.
    absl::Status caught_up;
    context_.store.InTurn(key_, [&] {
      caught_up = CatchUp();
      if (caught_up.ok()) attempt();
    });
    RETURN_IF_ERROR(caught_up);
  }
  return answers;
}

absl::StatusOr<Sequencer::Answers> Sequencer::TryCommit(Job& job) {
  PendingCommit pending(context_, key_, head().version, job);
  Answers answers;
  const Clock::time_point begun = Clock::now();
  while (answers.size() < group_.size() ||
         (Clock::now() - begun < kGroupTime && !job.stopped() && TakeNext())) {
    answers.push_back(pending.Add(group_[answers.size()]));
  }
  if (pending.rows().empty()) return answers;

  const Version& version = pending.head();
  observer_.coming(&version, group_.back().arrived);
  std::optional<Snapshot> snapshot;
  if (replay_cost_ + ReplayCost(pending.revisions()) >= SnapshotInterval(version.model)) {
    snapshot = {version.revision, version.model.ToProto().SerializeAsString()};
  }
  const int64_t micros = WallMicros();
  const Clock::time_point start = Clock::now();
  RETURN_IF_ERROR(context_.store.Append(key_, pending.rows(), snapshot, micros));
  context_.metrics.Observe(Histogram::kCommit, SecondsSince(start));
  context_.metrics.Add(Counter::kRevisions, static_cast<double>(pending.rows().size()));
  Show(pending.revisions(), version, micros, group_.back().arrived);
  if (snapshot) replay_cost_ = 0;
  return answers;
}

absl::StatusOr<CityRecord> Sequencer::Stored() {
  absl::StatusOr<CityRecord> record = context_.store.FindCity(id_);
  if (record.ok() ? record->key == key_ : !absl::IsNotFound(record.status())) return record;
  const absl::Status gone = absl::NotFoundError(absl::StrCat("city \"", id_, "\" was deleted"));
  Close(gone);
  return gone;
}

absl::Status Sequencer::CatchUp() {
  absl::Status status = Guarded([this]() -> absl::Status {
    ASSIGN_OR_RETURN(const CityRecord stored, Stored());
    Version version = head().version;
    if (stored.revision < version.revision) {
      // The database was put back to an earlier state. Whoever asks next loads that.
      Close(absl::UnavailableError("the store has gone back to an earlier revision; try again"));
      return closed();
    }
    std::vector<v1::Revision> revisions;
    RETURN_IF_ERROR(ReadRevisions(context_.store, key_, version.revision + 1, stored.revision,
                                  [&](const v1::Revision& next) {
                                    revisions.push_back(next);
                                    return absl::OkStatus();
                                  }));
    if (revisions.empty()) return absl::OkStatus();
    ASSIGN_OR_RETURN(version, Advance(std::move(version), revisions, context_.assets));
    Show(revisions, version, stored.update_micros, std::nullopt);
    return absl::OkStatus();
  });
  if (absl::IsOutOfRange(status) || absl::IsDataLoss(status)) {
    // The way forward was pruned, or is damaged. Whoever asks next loads from a later snapshot.
    Close(absl::UnavailableError("the city must be read from the store anew; try again"));
    status = closed();
  }
  const std::lock_guard lock(mutex_);
  read_failure_ = status;
  if (!status.ok()) ++failed_reads_;
  behind_.Resume();
  return status;
}

void Sequencer::Show(std::span<const v1::Revision> revisions, const Version& version,
                     int64_t micros, std::optional<Clock::time_point> edited) {
  replay_cost_ += ReplayCost(revisions);
  const std::lock_guard lock(mutex_);
  CITYGEN_ASSERT(version.revision == head_.version.revision + revisions.size());
  observer_.stored(revisions, version, edited);
  head_.version = version;
  head_.record.revision = version.revision;
  head_.record.update_micros = micros;
  behind_.Resume();
}

}  // namespace citygen::server
