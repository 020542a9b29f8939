// Revisions that are worked out but not yet stored: one group commit. Each submission sees those
// before it. If the commit fails, the pending commit and all its answers are thrown away.

#pragma once

#include <optional>
#include <vector>

#include "server/history/journal.h"
#include "server/history/submission.h"

namespace citygen::server {

class PendingCommit {
 public:
  PendingCommit(Context& context, CityKey city, Version base, const Job& job)
      : context_(context), city_(city), job_(job), stored_(base.revision), head_(std::move(base)) {}

  // Adds a revision, unless the submission fails, only validates, or was applied before.
  absl::StatusOr<Receipt> Add(const Submission& submission);

  const Version& head() const { return head_; }
  const std::vector<JournalRow>& rows() const { return rows_; }
  const std::vector<v1::Revision>& revisions() const { return revisions_; }

 private:
  absl::StatusOr<Receipt> Edit(const Submission& submission);
  absl::StatusOr<Receipt> Revert(const Submission& submission);
  absl::StatusOr<Receipt> Cancel(const Submission& submission);
  Receipt Append(const Submission& submission, EditOutcome outcome, journal::Record& record);

  // These read the store and the pending commit as one journal.
  absl::StatusOr<std::optional<JournalRow>> FindRequest(const Submission& submission) const;
  absl::StatusOr<journal::Record> LastBy(const std::string& author,
                                         uint64_t latest = UINT64_MAX) const;
  absl::StatusOr<std::vector<journal::Record>> RecordsBy(const std::string& author, uint64_t first,
                                                         uint64_t last) const;
  // What those records did, added up in runs that end where someone else's work came between.
  absl::StatusOr<std::vector<v1::CityChange>> ChangesBy(const std::string& author, uint64_t first,
                                                        uint64_t last) const;

  Context& context_;
  const CityKey city_;
  const Job& job_;
  const uint64_t stored_;
  Version head_;
  std::vector<JournalRow> rows_;
  std::vector<v1::Revision> revisions_;
};

}  // namespace citygen::server
