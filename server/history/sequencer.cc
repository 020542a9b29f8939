#include "server/history/sequencer.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/history/pending_commit.h"

namespace citygen::server {
namespace {

// No more is added to a group after this, so that its first edit is not kept waiting.
constexpr std::chrono::milliseconds kGroupTime(10);
// Somebody wins every race, so losing for this long means that the city is overloaded.
constexpr std::chrono::seconds kRaceTime(10);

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

absl::Status Sequencer::Sync() {
  ASSIGN_OR_RETURN(const CityRecord stored, Stored());
  std::unique_lock lock(mutex_);
  const auto reached = [&] { return head_.version.revision >= stored.revision; };
  if (reached()) return absl::OkStatus();
  refresh_ = true;
  Wake();
  const uint64_t failed = failed_reads_;
  changed_.wait(lock, [&] { return reached() || failed_reads_ != failed || !closed_.ok(); });
  if (reached()) return absl::OkStatus();
  return closed_.ok() ? absl::UnavailableError("the store is unavailable") : closed_;
}

size_t Sequencer::Tick(Clock::time_point now) {
  const std::lock_guard lock(mutex_);
  rate_.Tick(now);
  if (!read_failure_.ok()) refresh_ = true;
  Wake();
  return queue_.size();
}

void Sequencer::Close(const absl::Status& reason) {
  std::deque<Submission> waiting;
  {
    const std::lock_guard lock(mutex_);
    closed_.Update(reason);
    waiting.swap(queue_);
    changed_.notify_all();
  }
  for (const Submission& submission : waiting) submission.done(reason);
}

absl::Status Sequencer::closed() const {
  const std::lock_guard lock(mutex_);
  return closed_;
}

void Sequencer::Wake() {
  if (running_ || !closed_.ok() || (queue_.empty() && !refresh_)) return;
  running_ = true;
  context_.cities.Post([self = shared_from_this()] { self->Run(); });
}

void Sequencer::Run() {
  std::unique_lock lock(mutex_);
  for (; closed_.ok() && (refresh_ || !queue_.empty()); lock.lock()) {
    const bool refresh = std::exchange(refresh_, false);
    lock.unlock();
    if (refresh) CatchUp().IgnoreError();
    std::vector<Submission> group;
    if (!TakeInto(group)) continue;
    const absl::StatusOr<Answers> answers = Commit(group);
    for (size_t i = 0; i < group.size(); ++i) {
      group[i].done(answers.ok() ? (*answers)[i] : answers.status());
    }
  }
  running_ = false;
}

bool Sequencer::TakeInto(std::vector<Submission>& group) {
  const std::lock_guard lock(mutex_);
  if (queue_.empty()) return false;
  group.push_back(std::move(queue_.front()));
  queue_.pop_front();
  return true;
}

absl::StatusOr<Sequencer::Answers> Sequencer::Commit(std::vector<Submission>& group) {
  const Clock::time_point start = Clock::now();
  absl::StatusOr<Answers> answers = TryCommit(group);
  while (!answers.ok()) {
    observer_.coming(nullptr, {});
    if (!absl::IsAborted(answers.status())) {
      // The commit may have happened all the same, or the city may be gone.
      context_.metrics.Add(Counter::kStoreErrors);
      Refresh();
      break;
    }
    context_.metrics.Add(Counter::kStoreRaces);
    if (Clock::now() - start >= kRaceTime) {
      return absl::UnavailableError("other servers keep changing this city first; try again");
    }
    // Without a turn, an edit that is slower than the steps of a drag elsewhere would never win.
    absl::Status caught_up;
    context_.store.InTurn(key_, [&] {
      caught_up = CatchUp();
      if (caught_up.ok()) answers = TryCommit(group);
    });
    RETURN_IF_ERROR(caught_up);
  }
  return answers;
}

absl::StatusOr<Sequencer::Answers> Sequencer::TryCommit(std::vector<Submission>& group) {
  PendingCommit pending(context_, key_, head().version);
  Answers answers;
  const Clock::time_point begun = Clock::now();
  while (answers.size() < group.size() || (Clock::now() - begun < kGroupTime && TakeInto(group))) {
    answers.push_back(pending.Add(group[answers.size()]));
  }
  if (pending.rows().empty()) return answers;

  const Version& version = pending.head();
  observer_.coming(&version, group.back().arrived);
  std::optional<Snapshot> snapshot;
  if (replay_cost_ + ReplayCost(pending.revisions()) >= SnapshotInterval(version.model)) {
    snapshot = {version.revision, version.model.ToProto().SerializeAsString()};
  }
  const int64_t micros = WallMicros();
  const Clock::time_point start = Clock::now();
  RETURN_IF_ERROR(context_.store.Append(key_, pending.rows(), snapshot, micros));
  context_.metrics.Observe(Histogram::kCommit, SecondsSince(start));
  context_.metrics.Add(Counter::kRevisions, static_cast<double>(pending.rows().size()));
  Show(pending.revisions(), version, micros, group.back().arrived);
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
  const auto read = [this]() -> absl::Status {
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
                                    return Advance(version, next, context_.assets);
                                  }));
    if (!revisions.empty()) Show(revisions, version, stored.update_micros, std::nullopt);
    return absl::OkStatus();
  };
  absl::Status status = read();
  const std::lock_guard lock(mutex_);
  read_failure_ = status;
  if (!status.ok()) ++failed_reads_;
  changed_.notify_all();
  return status;
}

void Sequencer::Show(std::span<const v1::Revision> revisions, const Version& version,
                     int64_t micros, std::optional<Clock::time_point> edited) {
  replay_cost_ += ReplayCost(revisions);
  const std::lock_guard lock(mutex_);
  observer_.stored(revisions, version, edited);
  head_.version = version;
  head_.record.revision = version.revision;
  head_.record.update_micros = micros;
  changed_.notify_all();
}

}  // namespace citygen::server
