#include "server/history/pending_commit.h"

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/base/status_macros.h"
#include "core/city/edit_outcome.h"
#include "core/document/change.h"
#include "core/document/error_detail.h"
#include "record.pb.h"
#include "server/base/names.h"
#include "server/base/slices.h"
#include "server/history/journal.h"

namespace citygen::server {
namespace {

// What the store files a revision under, as its author. No author's name has a line hub.
std::string HistoryOf(const Submission& submission) {
  return submission.history_id.empty() ? submission.author
                                       : submission.author + '\n' + submission.history_id;
}

Receipt ReceiptOf(const journal::Record& record) {
  return {record.revision().revision(),
          {record.results().begin(), record.results().end()},
          record.reverted()};
}

// An edit that was applied but could not be acknowledged would look like a refusal.
absl::Status FitInReply(std::vector<v1::EditResult>& results) {
  const auto fits = [&] {
    size_t bytes = 0;
    for (const v1::EditResult& result : results) bytes += result.ByteSizeLong() + 4;
    return bytes <= kSliceBytes;
  };
  if (fits()) return absl::OkStatus();
  for (v1::EditResult& result : results) result.clear_previews();
  if (fits()) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat("the results of this batch pass the limit of ",
                                                   kSliceBytes, " bytes; send it in parts"));
}

}  // namespace

absl::StatusOr<Receipt> PendingCommit::Add(const Submission& submission) try {
  ASSIGN_OR_RETURN(const std::optional<JournalRow> first, FindRequest(submission));
  if (first) {
    context_.metrics.Add(Counter::kRepeatedRequests);
    ASSIGN_OR_RETURN(const journal::Record record, ParseRecord(*first));
    return ReceiptOf(record);
  }
  if (submission.base_revision != 0 && submission.base_revision != head_.revision) {
    return absl::AbortedError(absl::StrCat("base_revision is ", submission.base_revision,
                                           ", but the city is at revision ", head_.revision));
  }
  const bool cancels = !submission.cancel_gesture_id.empty();
  if (!cancels && submission.kind == v1::REVISION_KIND_EDIT) return Edit(submission);
  absl::StatusOr<Receipt> receipt = cancels ? Cancel(submission) : Revert(submission);
  if (!absl::IsOutOfRange(receipt.status())) return receipt;
  return absl::FailedPreconditionError(
      absl::StrCat("that step cannot be taken back: ", receipt.status().message()));
} catch (const std::exception& error) {
  return absl::InternalError(absl::StrCat("the edit failed: ", error.what()));
}

absl::StatusOr<Receipt> PendingCommit::Edit(const Submission& submission) {
  ASSIGN_OR_RETURN(EditOutcome outcome,
                   head_.model.Apply(submission.edits, context_.assets,
                                     {.limits = context_.settings.city_limits(),
                                      .previews = submission.validate_only,
                                      .cancel = &job_.stopped()}));
  for (v1::EditResult& result : outcome.results) {
    for (std::string& note : *result.mutable_notes()) note = AsUtf8(note);
  }
  RETURN_IF_ERROR(FitInReply(outcome.results));
  if (submission.validate_only) return Receipt{head_.revision, std::move(outcome.results)};

  // Damage to the author's last record costs them their undo, and not their edit.
  absl::StatusOr<journal::Record> found = LastBy(HistoryOf(submission));
  if (absl::IsDataLoss(found.status())) found = journal::Record();
  ASSIGN_OR_RETURN(const journal::Record last, std::move(found));
  const bool same_step =
      !submission.gesture_id.empty() && last.revision().gesture_id() == submission.gesture_id;
  journal::Record record;
  record.set_undo_top(head_.revision + 1);
  record.set_step_start(same_step ? last.step_start() : head_.revision + 1);
  record.set_step_below(same_step ? last.step_below() : last.undo_top());
  return Append(submission, std::move(outcome), record);
}

absl::StatusOr<Receipt> PendingCommit::Revert(const Submission& submission) {
  const bool undo = submission.kind == v1::REVISION_KIND_UNDO;
  const char* verb = undo ? "undo" : "redo";
  ASSIGN_OR_RETURN(const journal::Record last, LastBy(HistoryOf(submission)));
  const uint64_t top = undo ? last.undo_top() : last.redo_top();
  if (top == 0) {
    return Concerning(
        {.reason = v1::ERROR_REASON_NOTHING_TO_REVERSE},
        absl::FailedPreconditionError(absl::StrCat(submission.author, " has nothing to ", verb)));
  }
  ASSIGN_OR_RETURN(const auto ends, RecordsBy(HistoryOf(submission), top, top));
  if (ends.empty()) return absl::NotFoundError("the city was deleted");
  const journal::Record& end = ends[0];

  absl::StatusOr<EditOutcome> outcome = EditOutcome{head_.model};
  if (!submission.skip) {
    ASSIGN_OR_RETURN(const auto changes, ChangesBy(HistoryOf(submission), end.step_start(), top));
    outcome = head_.model.Revert(changes, context_.assets, context_.settings.city_limits());
  }
  if (!outcome.ok()) {
    return Prefixed(absl::StrCat("cannot ", verb, " revision ", top, ": "), outcome.status());
  }

  // The step leaves one stack, and its reversal goes on the other.
  const uint64_t other_top = undo ? last.redo_top() : last.undo_top();
  const uint64_t pushed = submission.skip ? other_top : head_.revision + 1;
  journal::Record record;
  record.set_reverted(top);
  record.set_undo_top(undo ? end.step_below() : pushed);
  record.set_redo_top(undo ? pushed : end.step_below());
  record.set_step_start(head_.revision + 1);
  record.set_step_below(other_top);
  return Append(submission, *std::move(outcome), record);
}

absl::StatusOr<Receipt> PendingCommit::Cancel(const Submission& submission) {
  const std::string history = HistoryOf(submission);
  ASSIGN_OR_RETURN(const journal::Record last, LastBy(history));
  if (last.revision().gesture_id() != submission.cancel_gesture_id) return Receipt{head_.revision};
  ASSIGN_OR_RETURN(const auto changes, ChangesBy(history, last.step_start(), last.undo_top()));
  ASSIGN_OR_RETURN(EditOutcome outcome,
                   head_.model.Revert(changes, context_.assets, context_.settings.city_limits()));
  ASSIGN_OR_RETURN(const journal::Record before, LastBy(history, last.step_start() - 1));
  journal::Record record;
  record.set_reverted(last.undo_top());
  record.set_undo_top(before.undo_top());
  record.set_redo_top(before.redo_top());
  return Append(submission, std::move(outcome), record);
}

Receipt PendingCommit::Append(const Submission& submission, EditOutcome outcome,
                              journal::Record& record) {
  head_ = {head_.revision + 1, std::move(outcome.model)};
  v1::Revision& revision = *record.mutable_revision();
  revision.set_revision(head_.revision);
  revision.set_author(submission.author);
  revision.set_request_id(submission.request_id);
  revision.set_gesture_id(submission.gesture_id);
  revision.set_kind(submission.kind);
  *revision.mutable_change() = std::move(outcome.change);
  for (v1::EditResult& result : outcome.results) *record.add_results() = std::move(result);
  rows_.push_back(
      {head_.revision, HistoryOf(submission), submission.request_id, record.SerializeAsString()});
  revisions_.push_back(revision);
  return ReceiptOf(record);
}

absl::StatusOr<std::optional<JournalRow>> PendingCommit::FindRequest(
    const Submission& submission) const {
  if (submission.request_id.empty() || submission.validate_only) return std::nullopt;
  for (const JournalRow& row : rows_) {
    if (row.request_id == submission.request_id && row.author == HistoryOf(submission)) return row;
  }
  return context_.store.FindRequest(city_, HistoryOf(submission), submission.request_id);
}

absl::StatusOr<journal::Record> PendingCommit::LastBy(const std::string& author,
                                                      uint64_t latest) const {
  for (auto row = rows_.rbegin(); row != rows_.rend(); ++row) {
    if (row->author == author && row->revision <= latest) return ParseRecord(*row);
  }
  ASSIGN_OR_RETURN(const auto row,
                   context_.store.FindLastBy(city_, author, std::min(latest, stored_)));
  if (!row) return journal::Record();
  return ParseRecord(*row);
}

absl::StatusOr<std::vector<journal::Record>> PendingCommit::RecordsBy(const std::string& author,
                                                                      uint64_t first,
                                                                      uint64_t last) const {
  ASSIGN_OR_RETURN(auto rows,
                   context_.store.ReadJournal(city_, first, std::min(last, stored_), author));
  for (const JournalRow& row : rows_) {
    if (row.author == author && row.revision >= first && row.revision <= last) rows.push_back(row);
  }
  std::vector<journal::Record> records;
  for (const JournalRow& row : rows) {
    ASSIGN_OR_RETURN(records.emplace_back(), ParseRecord(row));
  }
  return records;
}

absl::StatusOr<std::vector<v1::CityChange>> PendingCommit::ChangesBy(const std::string& author,
                                                                     uint64_t first,
                                                                     uint64_t last) const {
  std::vector<v1::CityChange> changes;
  ChangeSum sum;
  for (; first <= last; first += kRowsAtOnce) {
    ASSIGN_OR_RETURN(const auto records,
                     RecordsBy(author, first, std::min(last, first + kRowsAtOnce - 1)));
    for (const journal::Record& record : records) {
      const v1::CityChange& change = record.revision().change();
      if (!sum.IsContinuedBy(change)) changes.push_back(std::exchange(sum, {}).Total());
      sum.Add(change);
    }
  }
  changes.push_back(sum.Total());
  return changes;
}

}  // namespace citygen::server
